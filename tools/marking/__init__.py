"""Mark labs and homework. tools/mark.py is the command.

`files` finds what was handed in. `submissions` reads each file, to find which `work` it is and its `written`
answer. `supervisor` starts a `worker` process for each, which runs the `statements` that the answers need.
`marks` holds what they found, and `table`, `feedback` and `summary` report it.
"""
