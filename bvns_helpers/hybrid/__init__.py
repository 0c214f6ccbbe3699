"""The default solver, which goes beyond the paper. It runs several searches, which share the time.

Read scheduler.py, then interface.py, then any one file of searches/. Notebooks 11 and 13 teach the ideas.

    worker.py          splits a solve into independent jobs, each with its own scheduler
    scheduler.py       runs the main loop, in each round of which every search has a turn
    interface.py       defines what a search receives and what it yields
    searches/          holds population annealing, tabu search, and annealing with exchange moves

The searches are built from these parts:

    solution.py        holds one solution, with local search and crossover
    population.py      holds many solutions, one per lane of the processor's vector (SIMD) instructions
    exchanges.py       proposes moves of several bits that keep a constraint satisfied
    exchange_walk.py   anneals one solution with those moves

The user tunes nothing, because these modules take the settings from the problem's matrix:

    scale.py           chooses the temperatures, and classifies the problem
    penalties.py       finds the couplings that are penalties for breaking a constraint
    slack.py           finds the bits that encode slack variables
"""
