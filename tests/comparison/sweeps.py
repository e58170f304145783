"""A sweep that is long enough to be disturbed halfway."""

SWEEP = {
    "codes": ["steane", "shor", "bacon-shor-3", "surface-3", "five-qubit"],
    "devices": ["line:9", "grid:3x3", "iqm-garnet"],
    "methods": ["standard-form", "conjugation"],
    "effort": "fast",
    "seed": 7,
}
SWEEP_ARGUMENTS = [
    *SWEEP["codes"],
    *(f"--device={device}" for device in SWEEP["devices"]),
    *(f"--method={method}" for method in SWEEP["methods"]),
    "--effort=fast",
    "--seed=7",
]


def timeless(rows):
    return [row | {"seconds": None} for row in rows]
