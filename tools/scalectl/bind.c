// SPDX-License-Identifier: GPL-2.0
/* scalectl bind, unbind, bindings and match */
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "args.h"
#include "binding.h"
#include "verbs.h"

static bool has_systemd(void)
{
	return binding_dir_is_live() && !access("/run/systemd/system", F_OK);
}

static int systemctl(const char *action, const char *unit)
{
	return run((const char *[]){ "systemctl", action, unit, NULL });
}

static bool is_remote(const struct binding *binding)
{
	return binding->adapter.traits[TRAIT_ADDRESS];
}

/* Makes udev ask again whether the port is bound. */
static void tell_udev(const char *tty)
{
	if (!binding_dir_is_live())
		return;
	file_write(format("/sys/class/%s/%s/uevent",
			  skip_prefix(tty, "hidraw") ? "hidraw" : "tty", tty), "change");
	run((const char *[]){ "udevadm", "settle", "--timeout=10", NULL });
}

/* What the attached scale has for a setting, or NULL if a fresh attach would have the same. */
static const char *current_value(struct scale *scale, const struct driver_setting *setting)
{
	char value[VALUE_SIZE], *usual = format("%s", setting->initial ?: "");
	struct serscale_decimal number;
	int64_t milli;

	/* A scale that tells its model tells its capacity too, and it may be swapped. */
	if (streq(setting->name, "capacity") && !scale_get(scale, "model", value))
		return NULL;
	if (streq(setting->name, "reading_mode")) {
		usual = scale_text(scale, "reading_mode_available");
		usual[strcspn(usual, " ")] = '\0';
	}
	/* A HID scale starts with another. */
	if (streq(setting->name, "timeout_ms") && skip_prefix(scale->tty, "hidraw"))
		usual = format("%s", "");
	if (scale_get(scale, setting->name, value) || streq(value, usual))
		return NULL;
	/* IIO pads a frequency with zeros. */
	if (*usual && !decimal_parse(value, &number) && decimal_to_milli(&number, &milli) &&
	    milli == atoi(usual) * 1000)
		return NULL;
	return format("%s", value);
}

static char *compose(const struct adapter *adapter, const struct line *line, struct scale *scale)
{
	size_t size;
	char *text;
	FILE *out = must(open_memstream(&text, &size));

	fputs("# Read whenever the port appears. See scalectl(1).\n"
	      "[binding]\nversion = " CONF_VERSION "\n\n[port]\n", out);
	for (int i = 0; i < TRAIT_COUNT; i++)
		if (adapter->traits[i])
			fprintf(out, "%s = %s\n", trait_keys[i], adapter->traits[i]);
	if (line->speed)
		fprintf(out, "speed = %u\nformat = %s\n%s", line->speed, line->format,
			line->hardware_parity ? "hardware_parity = 1\n" : "");
	fputs("\n[settings]\n", out);

	for_each_driver_setting(setting) {
		const char *value = given_value(setting->name) ?: current_value(scale, setting);

		if (value)
			conf_write(out, setting->name, value);
	}
	fclose(out);
	return text;
}

/* Takes a port that is attached as it is, and otherwise finds the scale on it. */
static struct scale *inspect(struct port *port, struct line *line)
{
	struct scale *scale = scale_on_tty(port->tty);
	struct binding *old = binding_of(port_id(port));

	if (!scale)
		return search_port(port, line);

	if (port->kind == PORT_HID) {
		line->speed = 0;
		return scale;
	}
	if (option("speed") || option("format"))
		fail(EBUSY, "%s is attached; set its line with stty, and bind it without --speed "
		     "and --format", port->path);
	port_open(port);
	if (!line_get(port->fd, line))
		fail(EINVAL, "%s has no standard speed; give it one, as in 'stty -F %s 9600'",
		     port->path, port->path);
	close(port->fd);
	port->fd = -1;
	line->hardware_parity = option("hardware-parity") || (old && old->line.hardware_parity);
	given_apply(scale, true);
	if (given_protocol())
		scale_must_set(scale, "protocol", given_protocol());
	scale_require_protocol(scale);
	return scale;
}

static json_object *binding_json(const struct binding *binding, const char *tty)
{
	static const enum trait telling[] = {
		TRAIT_HID, TRAIT_PATH, TRAIT_SERIAL, TRAIT_TTY, TRAIT_ADDRESS,
	};
	const struct conf_entry *protocol = conf_find(&binding->conf, "settings", "protocol");
	const char *const *traits = binding->adapter.traits, *by = NULL;
	json_object *object = json_object_new_object(), *part;

	put_text(object, "name", binding->name);
	put_text(object, "tty", tty);
	for_each(trait, telling)
		if (traits[*trait])
			by = trait_keys[*trait];
	put_text(object, "by", by);
	put(object, "speed", json_number(binding->line.speed));
	put_text(object, "format", binding->line.format);
	put_text(object, "protocol", protocol ? protocol->folded : "auto");
	put_text(object, "file", binding->conf.path);
	if (!json_output)
		return object;

	put_text(object, "port_format", line_for_port(&binding->line).format);
	part = json_object_new_object();
	for (int i = 0; i < TRAIT_COUNT; i++)
		if (i <= TRAIT_TTY || traits[i])
			put_text(part, trait_keys[i], traits[i]);
	put(object, "port", part);
	part = json_object_new_object();
	for_each_entry(entry, &binding->conf)
		if (streq(entry->section, "settings"))
			put(part, entry->key, json_object_new_string(binding_value(entry)));
	put(object, "settings", part);
	return object;
}

static void require_unbound(const char *name, const struct port *port)
{
	struct binding *old = binding_of(port_id(port));

	if (old && !streq(old->name, name) && is_remote(old))
		fail(EEXIST, "%s is bound as %s; for another name, unbind it first", port->path,
		     old->name);
	if (old && !streq(old->name, name))
		fail(EEXIST, "%s is bound as %s; for another name, rename %s", port->path,
		     old->name, old->conf.path);
	if (!old && !access(binding_path(name), F_OK))
		fail(EEXIST, "the name %s is taken; choose another, or edit %s", name,
		     binding_path(name));
}

void verb_bind(int argc, char **argv)
{
	struct line line = line_from_options();
	const char *name = option("name"), *unit;
	struct binding *binding;
	static struct port port;
	struct adapter adapter;
	struct scale *scale;
	int error;

	if (!argc || !name)
		args_wrong();
	if (!binding_name_is_valid(name))
		fail_usage("'%s' cannot be a name; " BINDING_NAME_RULE, name);
	given_value("");
	port = port_named(argv[0]);
	if (port.kind == PORT_SERIAL && access(format("/sys/class/tty/%s/device", port.tty), F_OK))
		fail(EINVAL, "%s is not hardware, so it will not come back; use 'scalectl attach'",
		     port.path);
	require_unbound(name, &port);
	if ((mkdir(binding_dir(), 0755) && errno != EEXIST) || access(binding_dir(), W_OK))
		fail_system(errno, "write to %s", binding_dir());

	adapter = adapter_identify(port_id(&port), option("by-port"));
	scale = inspect(&port, &line);
	/* Tried now, so that a bad value never reaches the file. */
	given_apply(scale, false);
	error = file_replace(binding_path(name), compose(&adapter, &line, scale));
	if (error)
		fail_system(-error, "write %s", binding_path(name));
	/* It was attached only to be looked at. */
	if (port.fd >= 0) {
		search_keep();
		port_set_discipline(&port, N_TTY);
		close(port.fd);
	}

	binding = binding_of(port_id(&port));
	if (!binding)
		fail(ENODEV, "%s went away; plug it in, and check 'scalectl bindings'", port.path);
	unit = binding_unit(binding, port.tty);
	if (!is_remote(binding))
		tell_udev(port.tty);
	if (!has_systemd())
		note("To attach it without systemd, run 'scalectl serve %s'.", port.path);
	else if ((is_remote(binding) && systemctl("enable", unit)) || systemctl("restart", unit))
		fail(EIO, "%s is bound, but its unit failed; see 'journalctl -u %s'", name, unit);
	print_fields(binding_json(binding, is_remote(binding) ? tcp_tty(port.path) : port.tty));
}

static struct binding *binding_named_port(const char *name)
{
	struct port port = port_named(name);

	return binding_of(port_id(&port));
}

void verb_unbind(int argc, char **argv)
{
	struct binding *binding;
	struct scale *scale;
	const char *tty = NULL;

	if (!argc)
		args_wrong();
	binding = binding_called(argv[0]);
	if (!binding && !binding_name_is_valid(argv[0]))
		binding = binding_named_port(argv[0]);
	if (!binding)
		fail(ENOENT, "%s is not bound; see 'scalectl bindings'", argv[0]);
	if (unlink(binding->conf.path))
		fail_system(errno, "remove %s", binding->conf.path);

	/* The file may have been broken or changed since the scale got its name. */
	scale = scale_named(binding->name);
	if (scale)
		tty = scale->tty;
	else if (!binding->conf.error)
		adapter_ports(&binding->adapter, &tty);
	if (tty && !is_remote(binding))
		tell_udev(tty);
	/* A broken file may not show that it was on the network. */
	if (has_systemd())
		run((const char *[]){ "systemctl", "disable", "--now",
				      format("serscale-tcp@%s", binding->name), NULL });
	if (tty && has_systemd()) {
		systemctl("stop", binding_unit(binding, tty));
		systemctl("reset-failed", binding_unit(binding, tty));
	}
	if (scale && scale_named(binding->name)) {
		struct port port = port_named(tty);

		if (port.kind == PORT_HID)
			unlink(format(BY_NAME_DIR "/%s", binding->name));
		else
			port_detach(&port);
	}
	print_done();
}

void verb_bindings(int argc __maybe_unused, char **argv __maybe_unused)
{
	json_object *rows = must(json_object_new_array());
	struct binding *bindings;
	int count = bindings_load(&bindings);
	const char *tty;

	for (int i = 0; i < count; i++) {
		if (!binding_check(&bindings[i]))
			fail(EINVAL, "%s", bindings[i].conf.error);
		adapter_ports(&bindings[i].adapter, &tty);
		json_object_array_add(rows, binding_json(&bindings[i], tty));
	}
	print_table(rows);
}

/* The name is not resolved under /dev, since udev has the kernel's name for the port. */
void verb_match(int argc, char **argv)
{
	struct binding *binding;
	const char *tty;

	if (!argc)
		args_wrong();
	tty = *argv[0] == '/' ? port_named(argv[0]).tty : argv[0];
	binding = binding_of(tty);
	if (!binding)
		fail(ENOENT, "%s is not bound; see 'scalectl bindings'", tty);
	if (json_output)
		print_json(binding_json(binding, tty));
	else
		printf("SERSCALE_NAME=%s\n", binding->name);
}
