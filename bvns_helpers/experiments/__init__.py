"""Experiments: the paper's protocol, and a runner that repeats any methods on any problems."""
