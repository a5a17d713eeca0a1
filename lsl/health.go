package lsl

import (
	"fmt"
	"math"
)

// DefaultClockTolerance is in parts per million. The flight unit runs 209 ppm fast.
const DefaultClockTolerance = 500

// SettlingSeconds is the seconds at a run's start whose alerts and counters mean nothing.
const SettlingSeconds = 2

// maxGates is the most ACS pulses in a second that the input filter resolves, with room to spare.
const maxGates = 3_400_000

const queueDepth = 64

// Finding is something that the health rules noticed.
type Finding struct {
	Name     string // The status bit or counter.
	Severity Severity
	Fails    bool
	Detail   string
	Bit      Status // 0 unless it is a status condition.
}

func (f Finding) String() string { return fmt.Sprintf("%v %s: %s", f.Severity, f.Name, f.Detail) }

// Health applies the health rules to housekeeping blocks, in the order in which they were read.
// Alerts, warnings about the unit itself, impossible counters and a clock out of tolerance fail.
// Notes and warnings that the inputs cause do not.
//
// Each rule looks within one block, because a log may have gaps. The zero value is ready.
type Health struct {
	// ClockTolerance is in parts per million; 0 means DefaultClockTolerance.
	ClockTolerance float64

	seen     Housekeeping
	settling bool
	excused  [LastBlock + 1]int // Blocks, since a second beyond the settling was seen.
	wrapping bool               // NSecFromStart has just rolled over, so small numbers are no new run.
}

// Check judges the next block.
func (h *Health) Check(b Block) (findings []Finding) {
	before := h.seen.Second
	previous := before.NSecFromStart
	h.seen.Read(b)
	s := &h.seen.Second
	switch b.ID() {
	case SummaryBlock:
		if h.seen.Summary.Mode > Diag {
			return []Finding{impossible("Mode", "it is %d; modes end at 3", uint8(h.seen.Summary.Mode))}
		}
		findings = statusFindings(h.seen.Summary.Valid())
	case StatusBlock:
		early := s.NSecFromStart <= SettlingSeconds
		h.wrapping = early && (previous >= math.MaxUint16-SettlingSeconds || h.wrapping && s.NSecFromStart > previous)
		h.settling = early && !h.wrapping && s.NSecFromStart > 0
		if !h.settling {
			clear(h.excused[:])
		}
		findings = append(statusFindings(s.Abnormal()), h.checkVetoAndPSD(before)...)
	case ClockBlock:
		findings = h.checkClock()
	default:
	}
	for d, end := channelsIn(b.ID()); d < end; d++ {
		if s.CntAfeeNVeto[d] > s.CntAfeeTT[d] {
			findings = append(findings, impossible(fmt.Sprint("CntAfeeNVeto_", d), "%d non-vetoed tags out of %d tags", s.CntAfeeNVeto[d], s.CntAfeeTT[d]))
		}
		findings = append(findings, h.checkDeadTime(fmt.Sprint("CntAfeeDTime_", d), s.CntAfeeDTime[d])...)
	}
	if h.settling && (b.ID() != SummaryBlock || h.seen.Summary.Mode.Running()) {
		// Two seconds hold only so many reads. A unit that stays in them longer is stuck.
		if h.excused[b.ID()]++; h.excused[b.ID()] <= SettlingSeconds*FramesPerSecond {
			excuse(findings)
		}
	}
	return findings
}

// excuse keeps the findings of a run's first seconds, but lets only the self-test's fail.
func excuse(findings []Finding) {
	for i := range findings {
		if f := &findings[i]; f.Fails && f.Bit&(AutoTstNok|AutoTstAsicNok) == 0 {
			f.Fails = false
			f.Detail += " (not judged in the first two seconds of a run)"
		}
	}
}

func statusFindings(status Status) (findings []Finding) {
	for _, c := range status.Raised() {
		findings = append(findings, Finding{c.Name, c.Severity, c.Severity == Alert || c.Internal, c.Meaning, c.Mask})
	}
	return findings
}

func impossible(name, format string, args ...any) Finding {
	return Finding{Name: name, Severity: Alert, Fails: true, Detail: "impossible: " + fmt.Sprintf(format, args...)}
}

func (h *Health) tolerance() float64 {
	if h.ClockTolerance == 0 {
		return DefaultClockTolerance
	}
	return h.ClockTolerance
}

func (h *Health) checkDeadTime(name string, count uint32) []Finding {
	const second = float64(FramesPerSecond * ClocksPerFrame / 2)
	if float64(count) > second*(1+h.tolerance()/1e6) {
		return []Finding{impossible(name, "%d is %.2f %% of a second", count, 100*float64(count)/second)}
	}
	return nil
}

func (h *Health) checkVetoAndPSD(before Second) []Finding {
	s := &h.seen.Second
	findings := h.checkDeadTime("CntVetoGateDTime", s.CntVetoGateDTime)
	// A gate that opens on the second's last clock has no dead time yet.
	if s.CntVetoGate > maxGates || s.CntVetoGate > 2*s.CntVetoGateDTime+1 {
		findings = append(findings, impossible("CntVetoGate", "%d gates in a dead time of %d × 100 ns", s.CntVetoGate, s.CntVetoGateDTime))
	}
	// The gate's fake PSD tags can be demoted, and are not counted as tags.
	// Tags of the second before may still have been in the object queue.
	var queued uint32
	if before.NSecFromStart+1 == s.NSecFromStart {
		queued = min(before.CntPsdTT, queueDepth)
	}
	if s.CntPsdDropped > s.CntPsdTT+queued && h.seen.Config.RouteMode < RouteAcLeft {
		findings = append(findings, impossible("CntPsdDropped", "%d demoted events out of %d PSD tags", s.CntPsdDropped, s.CntPsdTT))
	}
	return findings
}

func (h *Health) checkClock() (findings []Finding) {
	s := &h.seen.Second
	for i, count := range s.TimeClkMonTF {
		if ppm := DriftPPM(Clocks(count), 1); math.Abs(ppm) > h.tolerance() {
			findings = append(findings, Finding{Name: fmt.Sprint("TimeClkMonTF_", i+1), Severity: Alert, Fails: true,
				Detail: fmt.Sprintf("the clock count %d is %+.0f ppm from %d; the tolerance is ±%g ppm", count, ppm, ClocksPerFrame, h.tolerance())})
		}
	}
	if most := max(s.CntVetoGateAbove, s.CntVetoGateBelow); most > maxGates {
		name := "CntVetoGateBelow"
		if most == s.CntVetoGateAbove {
			name = "CntVetoGateAbove"
		}
		findings = append(findings, impossible(name, "%d gates are more than the input can resolve", most))
	}
	return findings
}

// DriftPPM is how fast an oscillator runs that counted these clocks in so many frames.
func DriftPPM(clocks Clocks, frames int) float64 {
	return 1e6 * float64(clocks-Clocks(frames)*ClocksPerFrame) / float64(Clocks(frames)*ClocksPerFrame)
}
