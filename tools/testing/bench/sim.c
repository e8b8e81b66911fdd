// SPDX-License-Identifier: GPL-2.0
/* Driving scalesim, for the measures in which the scale must answer. */
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "sim.h"
#include "util.h"

void sim_start(struct sim *sim, const char *protocol)
{
	int in[2], out[2];

	must(pipe2(in, O_CLOEXEC));
	must(pipe2(out, O_CLOEXEC));
	sim->pid = spawn((const char *[]){ "scalesim", "--protocol", protocol, NULL },
			 in[0], out[1]);
	close(in[0]);
	close(out[1]);
	sim->commands = in[1];
	sim->replies = fdopen(out[0], "r");
	if (!sim->replies || !fgets(sim->port, sizeof(sim->port), sim->replies))
		errx(1, "scalesim did not start for %s", protocol);
	sim->port[strcspn(sim->port, "\n")] = '\0';
}

/* Returns the number in the reply, or 0. */
long sim_command(struct sim *sim, const char *command)
{
	char reply[128] = "";

	must(dprintf(sim->commands, "%s\n", command));
	if (!fgets(reply, sizeof(reply), sim->replies) || strncmp(reply, "ok", 2))
		errx(1, "scalesim refused '%s': %s", command, reply);
	return atol(reply + 2);
}

/* Each byte comes by itself, when its stop bit ends. */
void sim_pace(struct sim *sim, int baud)
{
	sim_command(sim, strf("set baud %d", baud));
	sim_command(sim, strf("set response_ms %d", RESPONSE_MS));
	sim_command(sim, "set burst 1");
}

void sim_stop(struct sim *sim)
{
	stop(sim->pid);
	close(sim->commands);
	fclose(sim->replies);
}
