"""Every number that was chosen by measuring, with its reason. None of them can make a circuit wrong.

Changing one that a kernel reads compiles the kernels again. How much work each effort buys is in `budget.py`.
"""

# fmt: off

# The cost of a table.
STEP = 4                         # A qubit's share of a row's length; 4 lets a detour count in quarters.
UNIT = 4096                      # The cost of a row that one gate finishes; fine enough for integer costs.
OFF_ANCHOR = STEP // 2           # A logical beside its pinned input is not finished, yet nearer than a qubit more.
DETOURS = (4, 5, 5, 5, 6)        # A connecting vertex takes two gates, but rows share them: 1 to 1.5 qubits.
POWER_BY_DEGREE = 1.7            # Over the chip's degree less a half: on sparse chips the long rows decide the count.
POWER_RANGE = (0.2, 1.7 / 1.4)   # From all-to-all, where finishing short rows first pays, to a line.
POWER_FOR_DEPTH = 0.5            # Added, since the longest row decides the depth on any chip.
LEAST_POWER_FOR_DEPTH = 0.85     # For all-to-all; a lower one costs a dense code a layer.
POWER_FACTORS = (0.4, 0.7, 1, 1, 1.3)  # No one power suits every code.
LOADS = (0, UNIT // 4, UNIT // 4, UNIT // 2)  # For each doubling of the rows on a qubit, so that qubits go in turn.
LOGICAL_WEIGHTS = (0.4, 0.7, 1)  # Logical rows mostly shrink for free as the stabilizers go.

# The beam.
BRANCHING = 3                    # Moves applied for each place in the beam; more is worse than a wider beam.
PATIENCE = 4                     # Steps without a new least cost before the finisher steps in; a SWAP takes three.
JITTER = UNIT // 5               # Breaks ties at random, and is too small to outweigh a real gain.
BORROWING = UNIT // 2            # A borrowed qubit brings a row back, which the estimates do not see.
EXCHANGES = 2                    # Tries at each step to exchange untouched qubits, so the beam settles the placement.
NARROWEST = 2                    # The least width of a beam, and the fewest samples of the finisher.

# The finisher.
CLIMBS = 6                       # Echelon rows to start from; only the last few lie near the centre.
NEAREST_ROWS = 16                # Echelon rows to multiply them by; earlier ones reach too far to help.
CROWDING_PER_GATE = 8            # So many neighbours of a root count as a gate: the rim should close first.
ROW_BY_ROW_FROM = 20             # Qubits from which the finisher alone can beat the beam.
ROW_BY_ROW_SHARE = 0.3           # Of the fresh starts, where the pilots favour neither.
BEAM_GIVEN_UP = 1.9              # Times the other pilot's gates. Generous, as the beam gains more from size.
BEAM_GIVEN_UP_FOR_DEPTH = 2.5    # Likewise for layers, which vary more between attempts.
ROW_BY_ROW_GIVEN_UP = 1.3        # Likewise.

# Annealing the placement and the gauge fixing. Heat is in units of what a typical row pays for one more qubit.
COOLING = 0.85                   # The share of the heat that is gone at the end; the beam does the last descent.
FAR_JUMP_ONE_IN = 8              # Most exchanges bring a qubit beside its row; a few go anywhere, to leave a trap.
SHORTENING_HOPE = 2 * UNIT       # An exchange that looks worse is not tried: shortening seldom makes up for it.
MOST_ANNEALED = 256              # Beyond so many qubits, annealing on the true cost gets nowhere.
MELTING_HEAT = 3                 # Forgets the start.
PILOT_HEAT = 0.1                 # Keeps a layout that came from the code's geometry.
REHEAT = (0.7, 2)                # Loosens a good placement without forgetting it.
PILOT_STEPS = 20                 # For each qubit, as are the next three: enough for a usable first circuit.
LAYOUT_STEPS = 30                # Only mends a geometric layout.
REHEAT_STEPS = 60                # Short, since the moves that follow decide whether it paid.
MELTING_STEPS = 5000             # So many that the attempt's share of work ends it.
REGAUGED_SHARE = 0.6             # Of the attempts from the first move on; the plain fixings are often best.
REGAUGING = 4                    # Steps in 16 that change the fixing, where the others can exchange qubits.

# Varying a solution. The shares are cumulative; the rest redo a patch on the same placement.
RESTART_SHARE = 0.1              # Keep the placement alone. Doubled for gauge codes, whose fixing changes only so.
TAIL_SHARE = 0.35                # Redo all moves after a random point.
REHEATED_PATCH_SHARE = 0.65      # Redo a patch and place its qubits anew.
LONGEST_HEAD = 0.75              # The last quarter is close to optimal as it is.
PATCH_NEIGHBOURS = 3             # With more, nearly every later move depends on the patch.
MUTATION = 0.15                  # The chance to redraw a setting; the others are inherited, so good ones spread.

# Circuits of H and CX alone, for CSS codes. Moves with a Y save up to a fifth of the gates on a line.
WITHOUT_Y_TASKS = 4              # One task in so many works on the best such circuit, while it trails...
WITHOUT_Y_HOPE = 1.1             # ...by no more than this factor and a gate.

# Rewriting the best solutions, three wires at a time.
REWRITTEN_FROM = 28              # Gates. The beam leaves nothing to gain in a shorter circuit.
REWRITING_WORK = 100             # Of one step, in the units that the other kernels count.
REWRITING_STEPS = 600            # For each gate, and one more for each other gate: a long circuit shrinks for longer.
REWRITING_SHARE = 0.3            # The most that it takes of a stage's work.
REWRITING_HEAT = 0.02            # The first chance of a random gate in a block; a hotter circuit swells.
STEPS_TO_MELT = 5                # Times the gates squared. With fewer, heat does more harm than cooling can undo.
UPHILL_BLOCKS = 2                # Times the heat: the chance of taking a block that an idle gate has made longer.
IDLE_GATES = 4                   # Tries for each block that has stabilizers of its own.
STAY = 0.3                       # The chance that the front stays where it is after a block.

# Rounds.
WIDTH_FACTORS = (0.5, 1, 1, 2)   # Sparse codes gain from many attempts, and dense ones from wide ones.
HOPELESS = 1.3                   # A solution with so many times the best count is not varied; it never catches up.
FRUITLESS_ROUNDS = 5             # So many in a row end a search: a small code is then at its optimum.
AGREEMENT = 0.6                  # If this share of the fresh tasks tie for the best count, one such round is enough...
FEWEST_TO_AGREE = 16             # ...provided that there are so many of them.
KEPT_OF_SEARCHED = 0.98          # The least share of a finalist's gates that the passes leave...
KEPT_OF_ROUTED = 0.7             # ...and of a routed rival's. Running them on a hopeless one costs seconds.
PILOT_ANNEAL_WORK = 2 * 10**7    # A few hundredths of a second.
PILOT_WORK_PER_QUBIT = 2 * 10**6  # A beam that needs more is lost in a dense table.
OVERTIME = 0.4                   # Seconds past a time limit for fast effort; enough for it on a small code.
HASTY_FROM = 60                  # Qubits from which routing the standard form is slower than a plain construction.
SLOW_PILOTS_FROM = 200           # Qubits from which the search's first circuit may take many seconds. It then gets...
FIRST_OVERTIME = 1.0             # ...so many past a time limit, before a plain construction stands in.
FINISHING_PER_GATE = 4e-4        # Seconds kept back from a time limit, for the passes, the checks and the output.
OVERRUN = 4                      # An attempt is given up at so many times its task's work.

# Noise.
MOST_QUBITS_FOR_TIES = 40        # Beyond, a short search never again reaches the least count that was found.
NOISE_WEIGHTS = (0.15, 0.3, 0.6, 1, 2)  # A typical gate's noise in UNITs; dense tables gain far more in a move.
LATE_LOGICAL_WEIGHTS = (0.7, 1.5, 3, 6)  # Against undetected faults: logicals finished first let the data in late.
GATES_FOR_UNDETECTED = 6         # The whole undetected error of a circuit is worth so many gates to the beam.
FAULTS_BESIDE_UNDETECTED = 0.5   # A relative change in faults counts so much beside one in the undetected error.
ALLOWANCE_USED = 0.98            # Leaves room for the pulses that the signs add.
REORDERING_GAIN = 1.05           # A solution is finished if it is within this of its parent; reordering may make it up.
NOISE_POWER_FACTORS = (0.7, 1, 1.3, 1.8)  # Higher than for gates, since long rows make every wire wait.
NOISE_MUTATION = 0.4             # Higher than for gates, since the inherited settings were chosen without noise.
UPHILL = 1.01                    # The walk takes a solution that is this much worse; noise has no plateaus to cross.
REORDERINGS = 6                  # Exchanges tried for each move.
MOST_MOVES_RATED = 10**6         # In one reordering, so that a long circuit gets fewer tries.
SHAPES_PER_FINALIST = 5          # Fresh solutions that are moved over the chip; a move gains more than a round does.

# Regions and layouts.
ROOM = 2.5                       # Qubits of a region for each code qubit: heavy-hex layouts sprawl.
SPARE_QUBITS = 6                 # More on top, so that a tiny code can reach a ring or a junction.
GEOMETRIC_FROM = 36              # Qubits from which annealing from a random start no longer finds a lattice.
HEAVIEST_LOCAL_ROW = 12          # Heavier rows say little about where their qubits belong.
SCHEDULING_TRIPS = 4             # Packings to each end; more find no further layer.
