// Package engine is the wing of what all models share: the estimation driver, likelihood kernels, steppers,
// mean equations, margins, distributions and the bootstrap. Its packages may import the support and numeric
// wings, optimize, dist and the root package, but never a model.
package engine
