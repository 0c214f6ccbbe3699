# Each target is a task of make.py: see `python make.py --help`.
PYTHON ?= python3
TASKS := study pages serve slides homework mark data quick test browser-test wheel-test released-test pins record benchmark

.PHONY: lab $(TASKS)
.NOTPARALLEL:

$(TASKS):
	$(PYTHON) make.py $@ $(OPTIONS)

lab:
	$(PYTHON) make.py lab $(LAB_OPTIONS)
