/* A textbook fifth-order WENO loop (Jiang and Shu's weights) for both one-sided derivatives.
 *
 * Reads n + 6 values from standard input, with the spacing first. Prints the best time per node
 * in nanoseconds, and then the two derivatives at each node. */

#include <stdio.h>
#include <time.h>

enum { MAX_VALUES = 4096, GHOSTS = 3, ROUNDS = 200, REPEATS = 500 };

static inline double square(double x) { return x * x; }

static inline double weno5(double a, double b, double c, double d, double e) {
    const double epsilon = 1e-6;
    const double beta0 = 13.0 / 12 * square(a - 2 * b + c) + 0.25 * square(a - 4 * b + 3 * c);
    const double beta1 = 13.0 / 12 * square(b - 2 * c + d) + 0.25 * square(b - d);
    const double beta2 = 13.0 / 12 * square(c - 2 * d + e) + 0.25 * square(3 * c - 4 * d + e);
    const double alpha0 = 0.1 / square(epsilon + beta0);
    const double alpha1 = 0.6 / square(epsilon + beta1);
    const double alpha2 = 0.3 / square(epsilon + beta2);
    const double value0 = a / 3 - 7 * b / 6 + 11 * c / 6;
    const double value1 = -b / 6 + 5 * c / 6 + d / 3;
    const double value2 = c / 3 + 5 * d / 6 - e / 6;
    return (alpha0 * value0 + alpha1 * value1 + alpha2 * value2) / (alpha0 + alpha1 + alpha2);
}

__attribute__((noipa)) static void derivatives(const double *restrict phi, int n, double h,
                                               double *restrict minus, double *restrict plus) {
    for (int i = 0; i < n; i++) {
        double slope[2 * GHOSTS];
        for (int j = 0; j < 2 * GHOSTS; j++) {
            slope[j] = (phi[i + j + 1] - phi[i + j]) / h;
        }
        minus[i] = weno5(slope[0], slope[1], slope[2], slope[3], slope[4]);
        plus[i] = weno5(slope[5], slope[4], slope[3], slope[2], slope[1]);
    }
}

static double nanoseconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return 1e9 * (double)now.tv_sec + (double)now.tv_nsec;
}

int main(void) {
    static _Alignas(64) double phi[MAX_VALUES], minus[MAX_VALUES], plus[MAX_VALUES];
    double h = 0;
    int count = 0;
    if (scanf("%lf", &h) != 1) {
        return 2;
    }
    while (count < MAX_VALUES && scanf("%lf", &phi[count]) == 1) {
        count++;
    }
    const int n = count - 2 * GHOSTS;
    double best = 1e300;
    for (int round = 0; round < ROUNDS; round++) {
        const double start = nanoseconds();
        for (int repeat = 0; repeat < REPEATS; repeat++) {
            derivatives(phi, n, h, minus, plus);
        }
        const double each = (nanoseconds() - start) / REPEATS / n;
        best = each < best ? each : best;
    }
    printf("%.17g\n", best);
    for (int i = 0; i < n; i++) {
        printf("%.17g %.17g\n", minus[i], plus[i]);
    }
    return 0;
}
