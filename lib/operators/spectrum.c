/* In 3D the characteristic polynomial gives only the eigenvalue that stands apart from the others,
 * since it would lose half the digits of a close pair. That pair comes from a plane rotation. */
#include "operators/spectrum.h"

#include "base/vector.h"

#include <float.h>
#include <stdbool.h>

static void plane_spectrum(double xx, double xy, double yy, pdwg_spectrum *spectrum)
{
    double mean = xx / 2 + yy / 2;
    double half = xx / 2 - yy / 2;
    double size = PDWG_MAX(fabs(half), fabs(xy));
    double radius = 0;
    double x = 0; /* the upper eigenvector */
    double y = 1;
    if (size >= DBL_MIN) {
        half /= size;
        xy /= size;
        radius = sqrt(half * half + xy * xy);
        double longer = radius + fabs(half);
        double normalise = 1 / sqrt(2 * radius * longer);
        x = (half > 0 ? longer : xy) * normalise;
        y = (half > 0 ? xy : longer) * normalise;
    }
    *spectrum = (pdwg_spectrum){{mean - radius * size, mean + radius * size}, {{y, -x}, {x, y}}};
}

/* The eigenvalue of largest modulus, for a trace of 0 and entries of order 1. With p = |m| / sqrt 6
 * it is p times a root of x^3 - 3x = det m / p^3, and that root's modulus is from sqrt 3 to 2. */
static double lone_eigenvalue(double m[3][3])
{
    double minors[3];
    pdwg_cross(m[1], m[2], minors);
    double p =
        sqrt((pdwg_dot(3, m[0], m[0]) + pdwg_dot(3, m[1], m[1]) + pdwg_dot(3, m[2], m[2])) / 6);
    double determinant = pdwg_dot(3, m[0], minors);
    double r = fabs(determinant) / (p * p * p);
    double x = 1.7321 + r * (0.1652 + r * (-0.0204 + r * 0.0024)); /* within 3e-4 */
    for (int step = 0; step < 3; step++)
        x = (2 * x * x * x + r) / (3 * x * x - 3);
    return copysign(p * x, determinant);
}

static void normalise(double *v)
{
    double factor = 1 / sqrt(pdwg_dot(3, v, v));
    for (int i = 0; i < 3; i++)
        v[i] *= factor;
}

/* Orthonormal axes, of which the first spans the null space of a semidefinite m of rank 2. */
static void null_frame(double m[3][3], double axes[3][3])
{
    double cofactors[3][3];
    int best = 0;
    for (int i = 0; i < 3; i++) {
        pdwg_cross(m[(i + 1) % 3], m[(i + 2) % 3], cofactors[i]);
        best = cofactors[i][i] > cofactors[best][best] ? i : best;
    }
    for (int i = 0; i < 3; i++) {
        axes[0][i] = cofactors[best][i];
        axes[1][i] = m[(best + 1) % 3][i];
    }
    normalise(axes[0]);
    normalise(axes[1]);
    pdwg_cross(axes[0], axes[1], axes[2]);
}

static double bilinear(double m[3][3], const double *x, const double *y)
{
    return x[0] * pdwg_dot(3, m[0], y) + x[1] * pdwg_dot(3, m[1], y) + x[2] * pdwg_dot(3, m[2], y);
}

static void solid_spectrum(const double *t, pdwg_spectrum *spectrum)
{
    double mean = t[0] / 3 + t[3] / 3 + t[5] / 3;
    /* Differences keep the trace at 0 even when the tensor is within round-off of isotropic. */
    double xy = (t[0] - t[3]) / 3;
    double yz = (t[3] - t[5]) / 3;
    double m[3][3] = {{2 * xy + yz, t[1], t[2]}, {t[1], yz - xy, t[4]}, {t[2], t[4], -xy - 2 * yz}};
    double size = fabs(xy) + fabs(yz) + fabs(t[1]) + fabs(t[2]) + fabs(t[4]);
    if (!(size >= DBL_MIN)) {
        *spectrum = (pdwg_spectrum){{mean, mean, mean}, {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
        return;
    }
    for (int i = 0; i < 9; i++)
        m[i / 3][i % 3] *= 1 / size;
    double lone = lone_eigenvalue(m);
    for (int i = 0; i < 3; i++)
        m[i][i] -= lone;

    double axes[3][3];
    pdwg_spectrum pair;
    null_frame(m, axes);
    plane_spectrum(bilinear(m, axes[1], axes[1]), bilinear(m, axes[1], axes[2]),
                   bilinear(m, axes[2], axes[2]), &pair);
    bool lowest = lone < 0;
    spectrum->value[lowest ? 0 : 2] = mean + size * lone;
    for (int i = 0; i < 3; i++)
        spectrum->vector[lowest ? 0 : 2][i] = axes[0][i];
    for (int j = 0; j < 2; j++) {
        spectrum->value[lowest + j] = mean + size * (lone + pair.value[j]);
        for (int i = 0; i < 3; i++)
            spectrum->vector[lowest + j][i] =
                pair.vector[j][0] * axes[1][i] + pair.vector[j][1] * axes[2][i];
    }
}

void pdwg_spectrum_of(int dimension, const double *tensor, pdwg_spectrum *spectrum)
{
    if (dimension == 2)
        plane_spectrum(tensor[0], tensor[1], tensor[2], spectrum);
    else
        solid_spectrum(tensor, spectrum);
}

static inline void compose(int dimension, const double (*vector)[3], const double *values,
                           double *tensor)
{
    for (int i = 0; i < dimension; i++)
        for (int j = i; j < dimension; j++) {
            double sum = 0;
            for (int k = 0; k < dimension; k++)
                sum += values[k] * vector[k][i] * vector[k][j];
            *tensor++ = sum;
        }
}

void pdwg_spectral_tensor(int dimension, const pdwg_spectrum *spectrum, const double *values,
                          double *tensor)
{
    if (dimension == 2)
        compose(2, spectrum->vector, values, tensor);
    else
        compose(3, spectrum->vector, values, tensor);
}
