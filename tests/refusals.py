"""What the tests of bad input ask of every refusal."""

import re

# After the fault comes something to do, or a program that opens the file.
VERBS = "pass|add|correct|check|fill|head|give|keep|leave|save|fetch|rename|replace|write|put|scale|unpack"
WAY_ON = re.compile(rf"[;,] ({VERBS}) |;.* opens |pickle\.load")
