"""The same models for other tools."""

import ctypes
import math
import subprocess
from pathlib import Path

import numpy as np
import sympy

from ppgui.algebra.rational import FIELD_ARITHMETIC

THESES = ("fear", "food-chain", "allee-refuge", "hyacinth", "stage-structure")
_SIGNS = {"add": "+", "sub": "-", "mul": "*", "div": "/"}


def formulas(model, variable, power="{}**{}"):
    """The rates as text, with the parameters' values put in. `variable` is a format for a variable's index."""
    arithmetic = {op: f"({{}} {sign} {{}})".format for op, sign in _SIGNS.items()}
    arithmetic |= {name: f"{name}({{}})".format for name in ("exp", "expm1", "tanh", "sqrt", "sin")}
    arithmetic |= {"number": lambda value: f"({float(value)!r})", "neg": "(-{})".format, "ipow": power.format}
    return model.present_rates.run(arithmetic, [variable.format(index) for index in range(len(model.variables))])


def python_rates(model):
    """Scalar Python, as a user of odeint would write it. The text is made here, from numbers and signs alone."""
    names = ", ".join(f"u{index}" for index in range(len(model.variables)))
    scope = dict(vars(math))
    exec(f"def rates(u, t):\n {names}, = u.tolist()\n return {', '.join(formulas(model, 'u{}'))},", scope)  # noqa: S102
    return scope["rates"]


def c_solver(model, folder):
    """A function of (starts, until, samples, rtol, atol), compiled by gcc -O3 for this processor."""
    body = "".join(
        f"f[{index}] = {rate};" for index, rate in enumerate(formulas(model, "u[{}]", "__builtin_powi({}, {})"))
    )
    head = (
        f"#include <math.h>\n#define SIZE {len(model.variables)}\nstatic inline void rates(const "
        f"double *u, double *f) {{{body}}}\n"
    )
    (folder / "peer.c").write_text(head + Path(__file__).with_name("dopri5.c").read_text())
    library = folder / f"peer{len(list(folder.iterdir()))}.so"
    subprocess.run(
        ["gcc", "-O3", "-march=native", "-shared", "-fPIC", "peer.c", "-o", library, "-lm"],
        cwd=folder,
        check=True,
        timeout=60,
    )
    integrate, number = ctypes.CDLL(str(library)).integrate, ctypes.c_double

    def solve(starts, until, samples, rtol, atol):
        out = np.empty((len(starts), samples, starts.shape[1]))
        integrate(len(starts), starts.ctypes, number(until), samples, number(rtol), number(atol), out.ctypes)
        return out

    return solve


def xppaut_run(model, starts, until, samples, rtol, atol, folder):
    """One process, which integrates each `set` block in turn with its Dormand-Prince method of order 8."""
    lines = [f"u{index}'={rate}" for index, rate in enumerate(formulas(model, "u{}", "({}^{})"))]
    lines += [
        f"set s{run} {{{','.join(f'u{index}={value!r}' for index, value in enumerate(start))}}}"
        for run, start in enumerate(starts.tolist())
    ]
    lines += [f"@ total={until},dt={until / (samples - 1)!r},meth=8,tol={rtol},atol={atol},bound=1e9", "done", ""]
    (folder / "peer.ode").write_text("\n".join(lines))
    return lambda: subprocess.run(
        ["xppaut", "peer.ode", "-silent"], cwd=folder, capture_output=True, check=True, timeout=120
    )


_AUTO_EQUATIONS = """
subroutine func(ndim, u, icp, par, ijac, f, dfdu, dfdp)
  integer ndim, icp(*), ijac
  double precision u(ndim), par(*), f(ndim), dfdu(ndim, ndim), dfdp(ndim, *)
  f(1) = 3*u(1)*(1 - u(1)) - u(1)*u(2) - par(1)*(1 - exp(-5*u(1)))
  f(2) = -u(2) + 3*u(1)*u(2)
end
subroutine stpnt(ndim, u, par, t)
  integer ndim
  double precision u(ndim), par(*), t
  par(1) = 0
  u = 0
end
""" + "".join(f"subroutine {name}\nend\n" for name in ("bcnd", "icnd", "fopt", "pvls"))
_AUTO_SCRIPT = """
found = run(e="peer", NDIM=2, IPS=1, ICP=[1], ILP=1, ISP=2, NTST=25, NCOL=4, NMX=200, DS=0.01, DSMAX=0.05,\
 EPSL=1e-8, EPSU=1e-8, UZSTOP={1: [-1e-9, 1]})
cycles = run(found("HB1"), IPS=2, ICP=[1, 11], UZSTOP={11: 100})
"""


def auto_run(folder):
    """Compiles harvested-prey, and follows its equilibria and the cycles from its Hopf point."""
    (folder / "peer.f90").write_text(_AUTO_EQUATIONS)
    (folder / "peer.auto").write_text(_AUTO_SCRIPT)
    for made in ("peer.o", "peer.exe"):
        (folder / made).unlink(missing_ok=True)
    output = subprocess.run(
        ["auto-07p", "peer.auto"], cwd=folder, capture_output=True, text=True, timeout=120, check=True
    ).stdout
    assert " HB " in output and "PERIOD" in output, output


def groebner_equilibria(model):
    """A lexicographic basis with the poles excluded, and the real roots of its last polynomial."""
    variables, inverse = sympy.symbols(model.variables), sympy.Dummy()
    rates = model.present_rates.run(FIELD_ARITHMETIC | {"number": sympy.Rational}, variables)
    tops, bottoms = zip(*(sympy.fraction(sympy.cancel(rate)) for rate in rates), strict=True)
    basis = sympy.groebner([*tops, 1 - inverse * sympy.lcm_list(bottoms)], inverse, *variables, order="grevlex")
    basis = basis.fglm("lex")  # quicker than asking for it directly
    return sympy.Poly(basis.exprs[-1], variables[-1]).sqf_part().nroots(n=17, maxsteps=500)
