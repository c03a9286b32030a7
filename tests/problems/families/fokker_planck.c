/* Random Fokker-Planck problems with exact solutions. Solutions on the whole line are used only
 * where they are below 1e-8 at the sides, and steady states only after 25 relaxation times. */
#include "family.h"

/* A wave that travels round a ring, and decays a little or a lot. */
static void travelling_wave(problem_draw *p)
{
    const int k = wave_number(p, 128);
    const double decay = log_uniform(p, 0.01, 30);
    const double periods = uniform(p, -4, 4);
    WRITE(p, "box: [0, 1]\nhorizon: 1\nboundary: periodic\ndrift: %g/%d\n", periods, k);
    WRITE(p, "diffusion: %g/(2*pi*%d)^2\n", decay, k);
    WRITE(p, "exact: 1 + exp(-%g*t)*sin(2*pi*(%d*x - (%g)*t))", decay, k, periods);
}

/* The first terms of Weierstrass' function, which is nowhere smooth. */
static void weierstrass(problem_draw *p)
{
    const double ratio = uniform(p, 0.4, 0.9);
    const int base = 2 + one_of(p, 2);
    const double diffusion = log_uniform(p, 1e-6, 1e-1);
    WRITE(p, "box: [0, 1]\nhorizon: 1\ndiffusion: %g\nexact: 3", diffusion);
    for (int n = 0, k = 1; k < 1100; n++, k *= base)
        WRITE(p, " + %g^%d*cos(%d*pi*x)*exp(-%g*(%d*pi)^2*t)", ratio, n, k, diffusion, k);
}

/* The steady state in a periodic potential is exp(-a cos) / I0(a). */
static void washboard(problem_draw *p)
{
    const int k = wave_number(p, 256);
    const double a = uniform(p, 0.2, 2);
    double bessel = 0;
    for (int n = 0; n < 20; n++)
        bessel += pow(pow(a / 2, n) / tgamma(n + 1), 2);
    WRITE(p, "box: [0, 1]\nhorizon: %g\ndiffusion: 1\ninitial: 1\n", log_uniform(p, 4, 100));
    WRITE(p, "boundary: %s\n", one_of(p, 2) ? "periodic" : "reflecting");
    WRITE(p, "drift: %g*%d*pi*sin(%d*pi*x)\n", a, 2 * k, 2 * k);
    WRITE(p, "exact: exp(-%g*cos(%d*pi*x))/%.15g", a, 2 * k, bessel);
}

/* The factor of an Ornstein-Uhlenbeck density along one variable. */
static void write_gaussian(problem_draw *p, char variable, double rate, double diffusion)
{
    char variance[128];
    const double width = log_uniform(p, 1e-5, 1e-2);
    gw_format(variance, sizeof variance, "(%g^2*exp(-2*%g*t) + %g/%g*(1 - exp(-2*%g*t)))", width,
              rate, diffusion, rate, rate);
    WRITE(p, "exp(-(%c - (%g)*exp(-%g*t))^2/(2*%s))/sqrt(2*pi*%s)", variable, uniform(p, -0.3, 0.3),
          rate, variance, variance);
}

static void spike(problem_draw *p)
{
    const double rate = uniform(p, 0.1, 2);
    const double diffusion = log_uniform(p, 1e-4, 6e-3);
    WRITE(p, "box: [-1, 1]\nhorizon: 1\ndrift: -%g*x\ndiffusion: %g\nexact: ", rate, diffusion);
    write_gaussian(p, 'x', rate, diffusion);
}

static void spike_2d(problem_draw *p)
{
    const double rate = uniform(p, 0.1, 1);
    const double diffusion = uniform(p, 3e-3, 6e-3);
    p->tolerance = log_uniform(p, 2e-3, 2e-2);
    WRITE(p, "box: [-1, -1, 1, 1]\nhorizon: 1\ndrift: [-%g*x, -%g*y]\ndiffusion: %g\nexact: ", rate,
          rate, diffusion);
    write_gaussian(p, 'x', rate, diffusion);
    WRITE(p, "*");
    write_gaussian(p, 'y', rate, diffusion);
}

/* A block of mass 1, thin or wide, under a drift that switches once. */
static void block(problem_draw *p)
{
    const double centre = place(p);
    const double half = log_uniform(p, 1e-5, 0.2);
    const double diffusion = log_uniform(p, 1e-4, 5e-3);
    const double when = uniform(p, 0.05, 0.95);
    const double before = uniform(p, -0.3, 0.3);
    const double after = one_of(p, 2) ? before : uniform(p, -0.3, 0.3);
    const double end = centre + before * when + after * (1 - when);
    WRITE(p, "box: [-1, 2]\nhorizon: 1\ndiffusion: %g\n", diffusion);
    WRITE(p, "drift: 't < %g ? %g : %g'\n", when, before, after);
    WRITE(p, "initial: (abs(x - %g) < %g)/(2*%g)\n", centre, half, half);
    WRITE(p, "exact: (erf((x - (%.15g))/sqrt(4*%g)) - erf((x - (%.15g))/sqrt(4*%g)))/(4*%g)",
          end - half, diffusion, end + half, diffusion, half);
}

/* A turned rectangle of mass 1. */
static void block_2d(problem_draw *p)
{
    const double angle = uniform(p, 0, 3);
    const double half[2] = {log_uniform(p, 2e-3, 0.2), uniform(p, 0.05, 0.2)};
    const double diffusion = uniform(p, 2e-3, 6e-3);
    char u[2][64];
    gw_format(u[0], sizeof u[0], "%.15g*x + (%.15g)*y", cos(angle), sin(angle));
    gw_format(u[1], sizeof u[1], "%.15g*y - (%.15g)*x", cos(angle), sin(angle));
    p->tolerance = log_uniform(p, 2e-3, 2e-2);
    WRITE(p, "box: [-1, -1, 1, 1]\nhorizon: 1\ndiffusion: %g\n", diffusion);
    WRITE(p, "initial: (abs(%s) < %g && abs(%s) < %g)/(4*%g*%g)\nexact: 1", u[0], half[0], u[1],
          half[1], half[0], half[1]);
    for (int k = 0; k < 2; k++)
        WRITE(p, "*(erf((%s + %g)/sqrt(4*%g)) - erf((%s - %g)/sqrt(4*%g)))/(4*%g)", u[k], half[k],
              diffusion, u[k], half[k], diffusion, half[k]);
}

/* The steady flux through a thin layer of low diffusion, between the values 1 and 0. */
static void write_membrane(problem_draw *p, char v)
{
    const double start = place(p);
    const double width = log_uniform(p, 1e-6, 1e-2);
    const double resistance = log_uniform(p, 0.1, 30);
    WRITE(p, "horizon: %g\ninitial: 0\ndiffusion_form: divergence\n", log_uniform(p, 15, 1e3));
    WRITE(p, "diffusion: '%c > %g && %c < %g + %g ? %g/%g : 1'\n", v, start, v, start, width, width,
          resistance);
    WRITE(p, "exact: 1 - (%c + (%g/%g - 1)*min(max(%c - %g, 0), %g))/(1 - %g + %g)", v, resistance,
          width, v, start, width, width, resistance);
}

static void membrane(problem_draw *p)
{
    WRITE(p, "box: [0, 1]\nboundary: [1, 0]\n");
    write_membrane(p, 'x');
}

static void membrane_2d(problem_draw *p)
{
    p->tolerance = log_uniform(p, 4e-3, 2e-2);
    WRITE(p, "box: [0, 0, 1, 1]\nboundary: {bottom: 1, top: 0}\n");
    write_membrane(p, 'y');
}

/* Two media in contact, the left one full at first. The flux is continuous between them, and so is
 * f in divergence form, or D f in Ito's. */
static void contact(problem_draw *p)
{
    const double at = place(p);
    const double left = log_uniform(p, 1e-4, 1e-2);
    const double right = log_uniform(p, 1e-4, 1e-2);
    const bool ito = one_of(p, 2);
    const double jump = ito ? left / right : 1;
    const double level = sqrt(left) / (sqrt(left) + jump * sqrt(right));
    WRITE(p, "box: [-0.6, 1.6]\nhorizon: 1\ndiffusion_form: %s\n", ito ? "ito" : "divergence");
    WRITE(p, "diffusion: 'x < %g ? %g : %g'\ninitial: x < %g\n", at, left, right, at);
    WRITE(p, "exact: 'x < %g ? 1 - %.15g*erfc((%g - x)/sqrt(4*%g)) : ", at, 1 - level, at, left);
    WRITE(p, "%.15g*erfc((x - %g)/sqrt(4*%g))'", jump * level, at, right);
}

/* The steady flux over a thin barrier, whose potential V is a triangle of height a. With R the
 * integral of exp(V) from 0, the density is exp(-V) (1 - R(x) / R(1)). */
static void barrier(problem_draw *p)
{
    const double at = place(p);
    const double half = log_uniform(p, 1e-4, 1e-2);
    const double a = uniform(p, 2, 9);
    const double flank = half * expm1(a) / a;
    char v[96];
    gw_format(v, sizeof v, "%g*max(0, 1 - abs(x - %g)/%g)", a, at, half);
    WRITE(p, "box: [0, 1]\nhorizon: %g\n", log_uniform(p, 15, 1e3));
    WRITE(p, "boundary: [1, 0]\ninitial: 0\ndiffusion: 1\n");
    WRITE(p, "drift: (abs(x - %g) < %g)*sign(x - %g)*%g/%g\n", at, half, at, a, half);
    WRITE(p, "exact: exp(-%s)*(1 - (min(x, %g - %g) + max(0, x - %g - %g) + %.15g", v, at, half, at,
          half, flank);
    WRITE(p, " + sign(x - %g)*%g/%g*(exp(%g) - exp(%s)))/%.15g)", at, half, a, a, v,
          1 - 2 * half + 2 * flank);
}

/* The equilibrium across a thin, smooth step of the potential. */
static void potential_step(problem_draw *p)
{
    const double at = place(p);
    const double width = log_uniform(p, 1e-4, 1e-2);
    const double a = uniform(p, -1.5, 1.5);
    WRITE(p, "box: [0, 1]\nhorizon: %g\ndiffusion: 1\n", log_uniform(p, 10, 1e3));
    WRITE(p, "drift: %g/%g*(1 - tanh((x - %g)/%g)^2)\n", a, width, at, width);
    double mass = 0;
    for (int k = 0; k < 100000; k++)
        mass += exp(a * tanh(((k + 0.5) / 100000 - at) / width)) / 100000;
    WRITE(p, "initial: %.15g\nexact: exp(%g*tanh((x - %g)/%g))", mass, a, at, width);
}

/* The cosine series of a step, at a time of 0.01 or more. */
static void write_cooled_step(problem_draw *p, char variable, double at)
{
    WRITE(p, "(%g", at);
    for (int n = 1; n <= 14; n++)
        WRITE(p, " + (%.15g)*cos(%d*pi*%c)*exp(-(%d*pi)^2*t)", 2 * sin(n * M_PI * at) / (n * M_PI),
              n, variable, n);
    WRITE(p, ")");
}

static void stiff_step(problem_draw *p)
{
    const double at = place(p);
    WRITE(p, "box: [0, 1]\nhorizon: %g\ndiffusion: 1\n", log_uniform(p, 0.01, 1e5));
    WRITE(p, "initial: x < %g\nexact: ", at);
    write_cooled_step(p, 'x', at);
}

static void stiff_step_2d(problem_draw *p)
{
    const double at[2] = {place(p), place(p)};
    WRITE(p, "box: [0, 0, 1, 1]\nhorizon: %g\ndiffusion: 1\n", log_uniform(p, 0.01, 1e5));
    WRITE(p, "initial: x < %g && y < %g\nexact: ", at[0], at[1]);
    write_cooled_step(p, 'x', at[0]);
    WRITE(p, "*");
    write_cooled_step(p, 'y', at[1]);
}

/* A source acts on the modes 1 and cos(pi x): in a short pulse, smooth or not, or as a fast wave.
 */
static void forcing_in_time(problem_draw *p)
{
    const double rate = log_uniform(p, 0.1, 30);
    const double when = uniform(p, 0.1, 0.9);
    const double width = log_uniform(p, 2e-4, 1e-2);
    const double omega = 2 * M_PI * wave_number(p, 128);
    double amplitude = exp(-rate * (1 - when));
    WRITE(p, "box: [0, 1]\nhorizon: 1\ndiffusion: %g/pi^2\ninitial: 0\n", rate);
    WRITE(p, "source: (1 + cos(pi*x))*");
    const int kind = one_of(p, 3);
    if (kind == 0) {
        WRITE(p, "exp(-((t - %g)/%g)^2/2)/(%g*sqrt(2*pi))\n", when, width, width);
        amplitude *= exp(rate * rate * width * width / 2);
    } else if (kind == 1) {
        WRITE(p, "(abs(t - %g) < %g)/(2*%g)\n", when, width, width);
        amplitude *= sinh(rate * width) / (rate * width);
    } else {
        WRITE(p, "(1 + cos(%.15g*t))\n", omega);
        amplitude = -expm1(-rate) * (1 / rate + rate / (rate * rate + omega * omega));
    }
    WRITE(p, "exact: 1 + %.15g*cos(pi*x)", amplitude);
}

/* A manufactured solution: a narrow bump grows out of a flat density. */
static void growing_bump(problem_draw *p)
{
    const double at = place(p);
    const double width = log_uniform(p, 5e-4, 2e-2);
    const double diffusion = log_uniform(p, 1e-4, 1);
    char u[64];
    gw_format(u, sizeof u, "((x - %g)/%g)", at, width);
    WRITE(p, "box: [0, 1]\nhorizon: 1\ndiffusion: %g\n", diffusion);
    WRITE(p, "source: 0.2/%g*exp(-%s^2)*(1 - t*%g*(4*%s^2 - 2)/%g^2)\n", width, u, diffusion, u,
          width);
    WRITE(p, "exact: 1 + 0.2/%g*t*exp(-%s^2)", width, u);
}

/* The steady state of a thin source of strength 1 between absorbing sides. */
static void thin_source(problem_draw *p)
{
    const double at = place(p);
    const double half = log_uniform(p, 1e-6, 1e-2);
    WRITE(p, "box: [0, 1]\nhorizon: %g\ndiffusion: 0.1\n", log_uniform(p, 30, 1e3));
    WRITE(p, "boundary: absorbing\ninitial: 0\nsource: (abs(x - %g) < %g)/(2*%g)\n", at, half,
          half);
    WRITE(p, "exact: 10*(min(x*(1 - %g), %g*(1 - x)) - max(0, %g - abs(x - %g))^2/(4*%g))", at, at,
          half, at, half);
}

/* A drift presses the density against a wall, or from both sides against a point. */
static void layer(problem_draw *p)
{
    const double peclet = log_uniform(p, 30, 500);
    const double at = one_of(p, 2) ? 1 : place(p);
    const double mass = (2 - exp(-peclet * at) - exp(-peclet * (1 - at))) / peclet;
    WRITE(p, "box: [0, 1]\nhorizon: %g\ndiffusion: 1/%g\ninitial: 1\n", uniform(p, 4, 8), peclet);
    WRITE(p, "drift: sign(%g - x)\nexact: exp(-%g*abs(x - %g))/%.15g", at, peclet, at, mass);
}

/* A wave on a torus, with different numbers along the axes. */
static void wave_2d(problem_draw *p)
{
    const int k = one_of(p, 2) ? 20 * (1 + one_of(p, 2)) : 1 + one_of(p, 40);
    const int m = 1 + one_of(p, 4);
    const double decay = log_uniform(p, 0.05, 10);
    const double periods = uniform(p, -1, 1);
    WRITE(p, "box: [0, 0, 1, 1]\nhorizon: 1\nboundary: periodic\ndrift: [%g/%d, 0]\n", periods, k);
    WRITE(p, "diffusion: %g/(4*pi^2*%d)\n", decay, k * k + m * m);
    WRITE(p, "exact: 1 + exp(-%g*t)*sin(2*pi*(%d*x + %d*y - (%g)*t))", decay, k, m, periods);
}

/* A Gaussian that spirals inwards and keeps its width. It is smooth, so a scheme of high order has
 * only a few cells within it. */
static void spiral_2d(problem_draw *p)
{
    const double rate = uniform(p, 0.1, 1);
    const double turn = uniform(p, -3, 3);
    const double width = uniform(p, 0.15, 0.4);
    const double radius = uniform(p, 0, 1.5);
    p->tolerance *= log_uniform(p, 0.03, 1);
    WRITE(p, "box: [-4, -4, 4, 4]\nhorizon: %g\n", uniform(p, 0.1, 1));
    WRITE(p, "boundary: %s\n", one_of(p, 2) ? "periodic" : "reflecting");
    WRITE(p, "drift: ['-%g*x - (%g)*y', '(%g)*x - %g*y']\n", rate, turn, turn, rate);
    WRITE(p, "diffusion: %g*%g^2\n", rate, width);
    WRITE(p, "exact: exp(-((x - %g*exp(-%g*t)*cos(%g*t))^2", radius, rate, turn);
    WRITE(p, " + (y - %g*exp(-%g*t)*sin(%g*t))^2)", radius, rate, turn);
    WRITE(p, "/(2*%g^2))/(2*pi*%g^2)", width, width);
}

/* A steady slope between walls, and a wave that decays on it. The spectral scheme has order 2 for
 * the slope, which may hide beneath the error of the wave. */
static void slope_at_walls_2d(problem_draw *p)
{
    const double peclet = log_uniform(p, 0.05, 5);
    const double diffusion = log_uniform(p, 1e-3, 3e-2);
    const int k = 1 + one_of(p, 30);
    const bool is_spectral = one_of(p, 2);
    if (is_spectral) /* its explicit steps on many cells would take minutes */
        p->tolerance = fmax(p->tolerance, 2e-4 * peclet * peclet);
    WRITE(p, "box: [0, 0, 1, 1]\nhorizon: 1\ndiffusion: %g\n", diffusion);
    WRITE(p, "drift: ['%g*%g', 0]\nscheme: %s\n", peclet, diffusion,
          is_spectral ? "spectral" : "auto");
    WRITE(p, "exact: %g*exp(%g*x)/(exp(%g) - 1)", peclet, peclet, peclet);
    WRITE(p, "*(1 + exp(-%g*(%d*pi)^2*t)*cos(%d*pi*y))", diffusion, k, k);
}

const problem_family fokker_planck_families[] = {
    {"fp travelling wave", travelling_wave, 3},
    {"fp Weierstrass", weierstrass, 3},
    {"fp washboard", washboard, 3},
    {"fp spike", spike, 3},
    {"fp block", block, 3},
    {"fp membrane", membrane, 3},
    {"fp contact", contact, 3},
    {"fp barrier", barrier, 3},
    {"fp potential step", potential_step, 3},
    {"fp stiff step", stiff_step, 3},
    {"fp forcing in time", forcing_in_time, 3},
    {"fp growing bump", growing_bump, 3},
    {"fp thin source", thin_source, 3},
    {"fp layer", layer, 3},
    {"fp 2D spike", spike_2d, 1},
    {"fp 2D block", block_2d, 1},
    {"fp 2D membrane", membrane_2d, 1},
    {"fp 2D stiff step", stiff_step_2d, 1},
    {"fp 2D wave", wave_2d, 1},
    {"fp 2D smooth spiral", spiral_2d, 1},
    {"fp 2D smooth slope at walls", slope_at_walls_2d, 1},
    {0}};
