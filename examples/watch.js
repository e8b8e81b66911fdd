#!/usr/bin/env node
// SPDX-License-Identifier: GPL-2.0
// Prints what a kiosk would show, whenever it changes. Arguments go to "scalectl watch".
"use strict";

const { spawn } = require("node:child_process");
const { createInterface } = require("node:readline");

const watch = spawn("scalectl", ["--json", "watch", ...process.argv.slice(2)],
                    { stdio: ["ignore", "pipe", "inherit"] });
let shown;

createInterface({ input: watch.stdout }).on("line", (line) => {
  // The value is a string, so that 1.250 keeps its digits.
  const { value, unit, flags, error } = JSON.parse(line);
  let text = `${value} ${unit}`;

  if (error || value === null)
    text = `no weight (${error ?? flags.join(" ")})`;
  else if (!flags.includes("stable"))
    text = "weighing...";
  if (text !== shown)
    console.log(shown = text);
});
watch.on("close", (status) => { process.exitCode = status ?? 1; });
