// Package liu evaluates the published failure probability of an EDF schedule
// under temporal error masking (TEM).
//
// The source is Xingxing Liu (2009), "Fault-Tolerant Scheduling: A Model Proposal
// for Multiple Transient Faults", MSc thesis, Chalmers University of Technology.
// Equations, algorithms and symbols are the thesis's. Its error classes are ours:
// ED (EDM) is a trap, T (timer) a DUE, and DE (comparison) an SDC.
//
// Each instance j runs copies until two are clean. A recovery pattern h gives the
// number k_j of erroneous copies of every instance, and has probability
//
//	PU_h = Π (k_j + 1) · p_j² · (1 − p_j)^k_j,   p_j = exp(−P_x · f · P_j).
//
// Over the patterns that hold an error,
//
//	P_DET = (P_DE · P_DE,M + P_T · P_T,M) · Σ PU_h · ζ_h   (equation 19)
//	P_EDM = P_ED · P_ED,M · Σ PU_h · Δ_h                   (equation 21)
//
// where ζ_h is the demand test of Algorithm 1, and Δ_h, from Algorithms 2 and 3,
// is the chance that every trap fires early enough. A planning cycle succeeds
// with P_EF + P_DET + P_EDM.
//
// That is not the true probability, and this package does not correct it: masking
// is applied once a pattern instead of once an error, and equation 16 lets a job
// use idle time that passed before its release.
//
// # Departures
//
//   - Failure is summed from failure terms, so that it keeps its digits.
//   - Algorithm 3 stops at max(20, f) errors and lists every pattern. Here the
//     series has no fixed end, and a dynamic program over recovery load replaces
//     the list, which section 5.5 finds too long at 100 instances.
//   - Algorithm 2 leaves its reassignment open. At an overloaded checking point we
//     give every erroneous copy due so far its latency, and share the rest of the
//     room in proportion to WCET. The share of section 7.2.1, (C − t_lat)/ΣC,
//     leaves room unused and lies further from the thesis's own Table 9.
//   - Equation 20, read literally, multiplies Δ_h by ζ_h, which would discard all
//     that Algorithm 2 computes. We follow Algorithm 3, which does not.
package liu
