// Package refmodel checks the emulator against a second model of the DFEE's ASIC. It is all test code.
//
// The model steps clock by clock. It was written from the user manual and docs/evidence/assumptions.md without
// sight of the emulator's source, and shares no encoder with it. Keep it so: a mistake that is copied
// from one to the other is no longer found.
//
// Both play the same random pulses under random configurations, and must give the same packet words,
// counters and status. A case that differs is reduced to a few pulses and printed. To run more cases,
// or one again:
//
//	go test ./internal/refmodel -cases 5000
//	go test ./internal/refmodel -first 1234 -cases 1
package refmodel
