/* SPDX-License-Identifier: GPL-2.0 */
#undef TRACE_SYSTEM
#define TRACE_SYSTEM serscale

#if !defined(SERSCALE_TRACE_H) || defined(TRACE_HEADER_MULTI_READ)
#define SERSCALE_TRACE_H

#include <linux/tracepoint.h>

/* Callers pass at most this much at a time, so that each event prints whole. */
#define SERSCALE_TRACE_CHUNK	256

DECLARE_EVENT_CLASS(serscale_bytes,
		    TP_PROTO(unsigned int id, const u8 *data, size_t len),
		    TP_ARGS(id, data, len),
		    TP_STRUCT__entry(__field(unsigned int, id)
				     __dynamic_array(u8, data, len)),
		    TP_fast_assign(__entry->id = id;
				   memcpy(__get_dynamic_array(data), data, len);),
		    TP_printk("scale%u %s", __entry->id,
			      __print_hex_str(__get_dynamic_array(data),
					      __get_dynamic_array_len(data))));

DEFINE_EVENT(serscale_bytes, serscale_rx,
	     TP_PROTO(unsigned int id, const u8 *data, size_t len),
	     TP_ARGS(id, data, len));

DEFINE_EVENT(serscale_bytes, serscale_tx,
	     TP_PROTO(unsigned int id, const u8 *data, size_t len),
	     TP_ARGS(id, data, len));

#endif /* SERSCALE_TRACE_H */

#undef TRACE_INCLUDE_PATH
#define TRACE_INCLUDE_PATH core
#define TRACE_INCLUDE_FILE trace
#include <trace/define_trace.h>
