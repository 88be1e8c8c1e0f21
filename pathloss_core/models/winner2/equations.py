"""The WINNER II formulas in LaTeX, written from the constants that compute them."""

from ...framework import Options
from . import formulas
from .scenarios import LOS_PROBABILITY_EQUATIONS, applicable_condition

_LOG_F = r"\log\frac{F}{5}"


def equations(options: Options) -> list[str]:
    """Write the loss and any LOS probability of the chosen scenario."""
    condition = applicable_condition(options.scenario, options.condition)
    found = _loss_equations(options.scenario, condition, options.wall_option)
    if probability := LOS_PROBABILITY_EQUATIONS.get(options.scenario):
        found.append(rf"P_{{\text{{{options.scenario} LOS}}}} = {probability}")
    return found


def _name(scenario: str, condition: str) -> str:
    return rf"L_{{\text{{{scenario} {condition}}}}}"


def _one_slope(formula: formulas.OneSlope, height_term: str = "") -> str:
    distance_terms = rf"{formula.slope:g}\log d + {formula.intercept:g}"
    return f"{distance_terms}{height_term} + {formula.frequency_slope:g}{_LOG_F}"


def _two_slope(name: str, formula: formulas.TwoSlope) -> list[str]:
    heights = r"\left(h_b - 1\right)\left(h_m - 1\right)" if formula.environment_m else "h_b h_m"
    near = _one_slope(formula.near)
    far = _one_slope(formula.far, rf" - {formula.far_height_slope:g}\log H")
    return [
        rf"{name} = \begin{{cases}} {near} & \text{{if }} d < 4Hf/300 \\"
        rf" {far} & \text{{otherwise}} \end{{cases}}, \quad H = {heights}"
    ]


def _loss_equations(scenario: str, condition: str, wall_option: str) -> list[str]:
    name, b1_los = _name(scenario, condition), _name("B1", "LOS")
    match scenario, condition:
        case "A1", _:
            walls = formulas.WALLS[wall_option]
            count = r"\left(n_w - 1\right)" if walls.walls_included else "n_w"
            loss = _one_slope(
                formulas.ONE_SLOPE["A1", "LOS"] if condition == "LOS" else walls.formula
            )
            through = "" if condition == "LOS" else f" + {walls.per_wall_db:g}{count}"
            return [
                f"{name} = {loss}{through} + L_f",
                r"L_f = \begin{cases} 0 & \text{if } n_f = 0 \\"
                r" 17 + 4\left(n_f - 1\right) & \text{if } n_f \ge 1 \end{cases}",
            ]
        case "A2" | "B4", _:
            wall = r"14 + 15\left(1 - \cos\theta\right)^2 + 0.5 d_{in}"
            return [f"{name} = {b1_los} + {wall}", *_two_slope(b1_los, formulas.B1_LOS)]
        case "C4", _:
            return [
                f"{name} = {_name('C2', condition)} + 17.4 + 0.5 d_{{in}} - 0.8 h_m",
                *_loss_equations("C2", condition, wall_option),
            ]
        case "B5b", _:
            return [
                rf"{name} = 20\log\frac{{4\pi r}}{{\lambda}} + 40\log\frac{{d}}{{r}}",
                r"r = \min\left(d, 4\left(h_b - 1.6\right)\left(h_m - 1.6\right)/\lambda\right)",
            ]
        case "B1" | "B2", "NLOS":
            return [
                rf"{name} = \min\left(\Lambda\left(d_1, d_2\right),"
                r" \Lambda\left(d_2, d_1\right)\right)",
                rf"\Lambda\left(a, b\right) = {b1_los}\left(a\right) + 20 - 12.5 n + 10 n\log b"
                rf" + 3{_LOG_F}",
                r"n = \max\left(2.8 - 0.0024 a, 1.84\right)",
                *_two_slope(b1_los, formulas.B1_LOS),
            ]
        case "D1", "NLOS":
            return [
                rf"{name} = 25.1\log d + 55.4 - 0.13\left(h_b - 25\right)\log\frac{{d}}{{100}}"
                rf" - 0.9\left(h_m - 1.5\right) + 21.3{_LOG_F}"
            ]
    if (scenario, condition) in formulas.ONE_SLOPE:
        return [f"{name} = {_one_slope(formulas.ONE_SLOPE[scenario, condition])}"]
    if condition == "LOS":
        return _two_slope(name, formulas.TWO_SLOPE[scenario])
    return [
        rf"{name} = \left(44.9 - 6.55\log h_b\right)\log d"
        rf" + {formulas.MACRO_NLOS_INTERCEPT_DB[scenario]} + 5.83\log h_b + 23{_LOG_F}"
    ]
