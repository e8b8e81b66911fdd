# SPDX-License-Identifier: GPL-2.0
# Given the driver's protocols/*.c, prints a row of C for each protocol: its name and aliases, and
# its reading modes. So scalectl can check a binding with no module loaded, and no list of its own.

function quoted(line,    parts) {
	split(line, parts, "\"")
	return parts[2]
}

function identifier(text) {
	gsub(/[^a-z0-9_].*/, "", text)
	return text
}

/^[a-z].* struct serscale_mode [a-z0-9_]+\[\] = \{$/ { table = identifier($(NF - 2)) }
table != "" && /^\t\{ "/ { modes[table] = modes[table] " " quoted($0) }

/^const struct serscale_protocol [a-z0-9_]+ = \{$/ { inside = ++count }
inside && /^\t\.(name|aliases) = "/ { names[count] = names[count] " " quoted($0) }
inside && /^\t\.modes = / { uses[count] = identifier($3) }

/^\};/ { table = ""; inside = 0 }

END {
	for (i = 1; i <= count; i++)
		if (!seen[names[i]]++)
			printf "{ \"%s\", \"%s\" },\n", substr(names[i], 2),
			       i in uses ? substr(modes[uses[i]], 2) : "net"
}
