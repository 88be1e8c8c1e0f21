"""Where the generator follows D1.1.2, and the Matlab program (version 0.64) does not."""

DIFFERENCES = (
    (
        "Links on one base station",
        "Large-scale parameters lose almost all variance; sectors are independent",
        "Full variance, correlated over distance; sectors share them",
    ),
    (
        "LOS and NLOS in one run",
        "Links take each other's cluster powers",
        "Each link keeps its own",
    ),
    (
        "Continuation",
        "Halves the two strongest clusters, and does not advance the direct ray",
        "Equals one longer run",
    ),
    ("Direct ray", "Vertical polarisation only", "Both, unless the program's way is asked for"),
    (
        "First cluster in LOS",
        "Not centred on the direct ray",
        "Centred, which moves the angle spreads by up to 5 %",
    ),
    (
        "Split clusters",
        "Rays are coupled across sub-clusters, and take other rays' XPR",
        "Coupled within each; own XPR",
    ),
    (
        "B2 and C3 far clusters",
        "No geometry, total for excess delay, and a flat profile in B2",
        "Five scatterers for each site; the two nearest are used",
    ),
    (
        "B4 and C4",
        "Departure and arrival are those of the indoor end",
        "Exchanged, since the base station is outdoors",
    ),
    (
        "Clustered delay lines",
        "K and XPR are still random; angles ignore the link's direction",
        "Both from the table; angles turn with the link",
    ),
    ("B5", "Stops with an error", "Runs, with the tables' Doppler shifts"),
    ("Path loss", "Departs in A1, A2, B1, B4, C2 LOS and C4", "That of Table 4-4 of D1.1.2"),
    (
        "Shadowing",
        "One deviation on both sides of the breakpoint; 7 or 8 dB in C4",
        "That of the same table: 10 dB in C4",
    ),
    ("Mobile at rest", "Gives no numbers", "A constant channel"),
    ("Vertical velocity", "Counted as if it were level", "Has no effect"),
)


def difference_rows() -> list[dict[str, str]]:
    """Each subject in which the generator departs from the Matlab program on purpose."""
    return [
        dict(zip(("Subject", "The Matlab program", "Here"), row, strict=True))
        for row in DIFFERENCES
    ]
