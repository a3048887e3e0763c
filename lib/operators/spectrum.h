/* Eigenvalues and eigenvectors of symmetric tensors, to round-off in the largest entry. Far cheaper
 * than LAPACK at this size, which matters at one call for each quadrature point. */
#ifndef PDWG_OPERATORS_SPECTRUM_H
#define PDWG_OPERATORS_SPECTRUM_H

typedef struct {
    double value[3];     /* ascending */
    double vector[3][3]; /* orthonormal rows */
} pdwg_spectrum;

void pdwg_spectrum_of(int dimension, const double *tensor, pdwg_spectrum *spectrum);

/* The tensor with the same eigenvectors and the given eigenvalues. */
void pdwg_spectral_tensor(int dimension, const pdwg_spectrum *spectrum, const double *values,
                          double *tensor);

#endif
