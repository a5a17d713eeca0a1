package dfee

import "example.com/egse/lsl"

// frameCounts are the ASIC's counts, with dead times still in clocks.
type frameCounts struct {
	lsl.Counters
	vetoDead lsl.Clocks
	// ownDead is each channel's busy time, less what the veto gate covers when that is counted too.
	ownDead [lsl.Detectors]lsl.Clocks
}

// latch gives what the counters' registers show at the end of a second.
func (f *frameCounts) latch(c *lsl.Config) lsl.Counters {
	out := f.Counters
	out.CntVetoGateDTime = uint32(f.vetoDead / 2)
	for d, dead := range f.ownDead {
		if c.EnCntDtVetoGate {
			dead += f.vetoDead
		}
		out.CntAfeeDTime[d] = uint32(dead / 2)
		if c.RstCountAfee[d] || c.RstFrontAfee[d] {
			out.CntAfeeTT[d], out.CntAfeeTTSat[d], out.CntAfeeNVeto[d], out.CntAfeeDTime[d] = 0, 0, 0, 0
		}
	}
	if c.RstCountVPsd {
		out.CntVetoGate, out.CntVetoGateBelow, out.CntVetoGateAbove, out.CntVetoGateDTime = 0, 0, 0, 0
		out.CntPsdTT, out.CntPsdDropped = 0, 0
	}
	return out
}

// busy counts a channel's pulse as far as to, where it adds to the pulses before it.
// The veto gate's last seek was to from.
func (a *asic) busy(d lsl.Detector, from, end, to lsl.Clocks) {
	from = max(from, a.busyUntil[d])
	a.busyUntil[d] = max(a.busyUntil[d], end)
	a.addDeadTime(d, from, min(end, to))
}

func (a *asic) addDeadTime(d lsl.Detector, from, to lsl.Clocks) {
	if to <= from {
		return
	}
	dead := to - from
	if a.config.EnCntDtVetoGate {
		dead -= a.front.veto.openUntil(to) - a.front.veto.openUntil(from)
	}
	a.counts.ownDead[d] += dead
	if a.deadTimeAdded != nil {
		a.deadTimeAdded(a, d, from, to)
	}
}
