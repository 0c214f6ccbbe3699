"""A Deno process that stays open, so that a test can call our JavaScript many times without a browser."""

import json
import os
import subprocess
import sys
from contextlib import contextmanager

LISTENER = """
let unfinished = "";
for await (const chunk of Deno.stdin.readable.pipeThrough(new TextDecoderStream())) {
  const lines = (unfinished + chunk).split("\\n");
  unfinished = lines.pop();
  for (const line of lines) {
    const [expression, it] = JSON.parse(line);
    try {
      console.log(JSON.stringify({value: await (0, eval)(`async (it) => (${expression})`)(it)}));
    } catch (error) {
      console.log(JSON.stringify({error: error.message}));
    }
  }
}"""


class ScriptError(Exception):
    pass


@contextmanager
def javascript(*modules):
    """A function that evaluates an expression in `it`, among the names that these files export."""
    command = [sys.executable, "-m", "deno", "eval", "--no-config", LISTENER]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "encoding": "utf-8"}
    with subprocess.Popen(command, env=os.environ | {"DENO_NO_UPDATE_CHECK": "1"}, **pipes) as deno:

        def evaluate(expression, it=None):
            print(json.dumps([expression, it]), file=deno.stdin, flush=True)
            answer = json.loads(deno.stdout.readline())
            if "error" in answer:
                raise ScriptError(answer["error"])
            return answer.get("value")

        for module in modules:
            evaluate("void Object.assign(globalThis, await import(it))", module.as_uri())
        yield evaluate
