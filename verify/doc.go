// Package verify proves or refutes claims about a schedule, rounding errors included.
//
// The float64 entries of the system and of the gains are taken as exact numbers,
// and a verdict of [Proved] or [Refuted] holds for them in real arithmetic.
// [Check] takes a schedule from anywhere and returns a [Certificate]; [Recheck]
// checks a saved one again and believes none of its results.
//
// # The proof
//
// Stack a side's candidates as the rows of R, so that G = RᵀR and Gₛ = RₛᵀRₛ with
// Rₛ = diag(gains)·R. A floor appends the rows of √F to both. The least ε is the
// largest |ln| of ‖Rₛy‖²/‖Ry‖² over all y with Ry ≠ 0. Take any n×r matrix T with
// r ≥ rank R, and put Z = RT. If ZᵀZ is definite, the y = Tx reach every Ry, so
// it is enough to compare ZₛᵀZₛ with ZᵀZ. T is a hint, chosen to make ZᵀZ ≈ I.
//
// The checker computes Z with a bound on the error of each row, sums the two
// Gram matrices with bounds on their rounding, proves two matrices definite for
// the upper end of ε, and evaluates two vectors for the lower end. It repeats
// this on ever higher rungs until the claims are decided: float64, float64 with a
// better T, fixed point with as many bits as T needs, and exact arithmetic.
//
// Throughout, u = 2⁻⁵³, γₖ = ku/(1−ku), a hat marks a computed value, and norms
// are Euclidean or spectral unless marked F for Frobenius. Every test is written
// so that a NaN fails it.
package verify
