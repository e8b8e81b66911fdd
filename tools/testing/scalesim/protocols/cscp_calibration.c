// SPDX-License-Identifier: GPL-2.0
/* CSCP's calibration: CAL, GCAL and DCAL. */
#include <string.h>

#include "cscp.h"

#define MIN_REPETITIONS	2
#define MAX_REPETITIONS	10
#define ALL_POINTS	99

static struct {
	int point, repetition, needs_stability;
	int64_t weight;
} run;

static int step_ms = 100;

static const char *weight_text(const struct platform *p, int64_t weight)
{
	return dec_str(mass_exact(weight, p->base_unit, p->range[0].division.places));
}

const char *cscp_point_counts(const struct platform *p, int point)
{
	if (!p->cal[point].valid)
		return "";
	return strf("%lld", (long long)scale_counts(p, p->cal[point].signal));
}

const char *cscp_point_weight(const struct platform *p, int point)
{
	return p->cal[point].valid ? weight_text(p, p->cal[point].weight) : "";
}

/* Counts for each unit of weight, since the point before. */
const char *cscp_point_factor(const struct platform *p, int point)
{
	const struct cal_point *high = &p->cal[point], *low = high - 1;
	int64_t counts;

	while (low > p->cal && !low->valid)
		low--;
	if (!high->valid || high->weight <= low->weight)
		return "";
	counts = muldiv(high->signal - low->signal, p->adc_span * power10(5), p->cell_capacity);
	return dec_str((struct dec){ muldiv(counts, p->base_unit->ng, high->weight - low->weight),
				     5 });
}

static void report(char status)
{
	long long counts = scale_counts(scale, scale_signal(scale));

	send_line("CAL=@%c,%d,%d,%d,%s,%s,%s", status, (int)(scale - platforms) + 1,
		  run.repetition, run.point, weight_text(scale, run.weight),
		  run.repetition ? strf("%lld.00", counts) : "0",
		  status == 'F' && run.point ? cscp_point_factor(scale, run.point) : "0");
}

/* The manual does not say what becomes of the points above a new one. */
static bool store_point(void)
{
	struct platform before = *scale;

	if (!scale_calibrate(scale, run.point, run.weight))
		return false;
	for (int i = run.point + 1; variant(KEEP_POINTS) && i < CAL_POINTS; i++)
		scale->cal[i] = before.cal[i];
	return true;
}

static void repeat(bool stable)
{
	run.repetition++;
	report('C');
	if (run.repetition < (stable ? MIN_REPETITIONS : MAX_REPETITIONS))
		task_after(step_ms, repeat);
	else if (stable || !run.needs_stability)
		report(store_point() ? 'F' : 'E');
	else
		report('E');
}

static void calibrate(char *args)
{
	memset(&run, 0, sizeof(run));
	if (!parse_int(strsep(&args, ","), 0, CAL_POINTS - 1, &run.point) ||
	    !mass_parse(strsep(&args, ","), scale->base_unit, &run.weight) ||
	    !parse_int(args ?: "1", 0, 1, &run.needs_stability) ||
	    run.weight > scale_capacity(scale) || (run.point ? run.weight <= 0 : run.weight != 0)) {
		report('E');
		return;
	}
	report('S');
	task_after(step_ms, repeat);
}

static void add_points(struct text *out, int number)
{
	const struct platform *p = &platforms[number - 1];

	text_add(out, ",%dZP=%s", number, cscp_point_counts(p, 0));
	for (int i = 1; i < CAL_POINTS; i++)
		if (p->cal[i].valid)
			text_add(out, ",%d%dW=%s,%d%dA=%s,%d%dF=%s",
				 number, i, cscp_point_weight(p, i), number, i,
				 cscp_point_counts(p, i), number, i, cscp_point_factor(p, i));
}

/* The manual has no refusal for GCAL, so it borrows that of DCAL. */
static void give_points(char *args)
{
	static struct text out;
	int wanted;

	if (!parse_int(args, 0, PLATFORMS, &wanted)) {
		send_line("GCAL=E");
		return;
	}
	text_clear(&out);
	for (int number = 1; number <= PLATFORMS; number++)
		if (!wanted || wanted == number)
			add_points(&out, number);
	send_line("GCAL=%s", out.s + 1);
}

static void delete_point(char *args)
{
	int point;

	if (!parse_int(args, 0, ALL_POINTS, &point) ||
	    (point >= CAL_POINTS && point != ALL_POINTS)) {
		send_line("DCAL=E");
		return;
	}
	for (int i = 0; i < CAL_POINTS; i++)
		if (point == i || point == ALL_POINTS)
			scale->cal[i].valid = false;
	send_line("DCAL=A");
}

const struct sics_command cscp_calibration_commands[] = {
	{ "CAL", 2, calibrate, SICS_ARGS, .separator = '=' },
	{ "GCAL", 2, give_points, SICS_ARGS, .separator = '=' },
	{ "DCAL", 2, delete_point, SICS_ARGS, .separator = '=' },
	{}
};

const struct key cscp_calibration_keys[] = {
	{ "cal_step_ms", INT(step_ms, 1, DAY_MS) },
	{}
};
