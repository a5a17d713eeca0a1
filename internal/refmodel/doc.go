// Package refmodel is a second reading of the DFEE's user manual. It was written from the manual and
// docs/evidence/assumptions.md without sight of the emulator's source, and shares no logic with it. Keep it so:
// a mistake that is copied from one to the other is no longer found.
//
// [Predict] says what a unit must make of a scene, which is a few pulses close together. A real unit samples them at
// an unknown phase and with jitter, so it works with intervals. It allows each ΔT and each order that these allow, and
// refuses a scene in which a decision could go either way. [Judge] holds what came against the predictions.
//
// The tests hold a model that steps clock by clock. Its results must lie within the predictions. It also plays
// random pulses under random configurations beside the emulator, and both must give the same packet words,
// counters and status. A case that differs is reduced to a few pulses and printed. To run more cases, or one again:
//
//	go test ./internal/refmodel -cases 5000
//	go test ./internal/refmodel -first 1234 -cases 1
package refmodel
