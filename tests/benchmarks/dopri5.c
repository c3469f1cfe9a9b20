/* Dormand and Prince's pair of order 5(4) with its dense output: the scalar peer. SIZE and rates() come first. */
#include <math.h>
#include <string.h>

static const double A[6][6] = {
    {1. / 5},
    {3. / 40, 9. / 40},
    {44. / 45, -56. / 15, 32. / 9},
    {19372. / 6561, -25360. / 2187, 64448. / 6561, -212. / 729},
    {9017. / 3168, -355. / 33, 46732. / 5247, 49. / 176, -5103. / 18656},
    {35. / 384, 0, 500. / 1113, 125. / 192, -2187. / 6784, 11. / 84}};
static const double ERROR[7] = {71. / 57600, 0, -71. / 16695, 71. / 1920, -17253. / 339200, 22. / 525, -1. / 40};
static const double DENSE[7] = {-12715105075. / 11282082432, 0, 87487479700. / 32700410799, -10690763975. / 1880347072,
                                701980252875. / 199316789632, -1453857185. / 822651844, 69997945. / 29380423};

void integrate(int runs, const double *starts, double until, int samples, double rtol, double atol, double *out) {
    for (int run = 0; run < runs; run++) {
        double y[SIZE], next[SIZE], k[7][SIZE], t = 0, h = 1e-3;
        int written = 0;
        memcpy(y, starts + run * SIZE, sizeof y);
        rates(y, k[0]);
        while (written < samples && h > 1e-13) {
#pragma GCC unroll 6
            for (int stage = 0; stage < 6; stage++) {
                for (int i = 0; i < SIZE; i++) {
                    double slope = 0;
                    for (int j = 0; j <= stage; j++) slope += A[stage][j] * k[j][i];
                    next[i] = y[i] + h * slope;
                }
                rates(next, k[stage + 1]);
            }
            double error = 0, last[SIZE];
            for (int i = 0; i < SIZE; i++) {
                double e = 0, d = 0;
                for (int j = 0; j < 7; j++) e += ERROR[j] * k[j][i], d += DENSE[j] * k[j][i];
                e *= h / (atol + rtol * fmax(fabs(y[i]), fabs(next[i])));
                error += e * e / SIZE;
                last[i] = h * d;
            }
            if (error <= 1) {
                for (double due; written < samples && (due = until * written / (samples - 1)) <= t + h; written++) {
                    double s = (due - t) / h;
                    for (int i = 0; i < SIZE; i++) {
                        double a = next[i] - y[i], b = h * k[0][i] - a, c = a - h * k[6][i] - b;
                        out[(run * samples + written) * SIZE + i] = y[i] + s * (a + (1 - s) * (b + s * (c + (1 - s) * last[i])));
                    }
                }
                t += h;
                memcpy(y, next, sizeof y);
                memcpy(k[0], k[6], sizeof y);
            }
            h *= fmin(5, fmax(0.2, 0.9 * pow(error, -0.1)));
        }
    }
}
