package orbit

import (
	"time"

	"example.com/egse/egse/iasw"
	"example.com/egse/egse/telemetry"
	"example.com/egse/internal/audit"
)

const (
	// Shortest leaves time for each reconfiguration.
	Shortest = time.Hour

	slew, settling = 2 * time.Minute, 16 * time.Second
	pointingPeriod = 32 * time.Minute

	quietRate, beltRate = 900, 55_000
)

// spacecraft flies from apogee to apogee. The plan is in fractions of the orbit, and is made up, but like INTEGRAL's in kind.
type spacecraft struct {
	period time.Duration
	share  uint8
}

func (s spacecraft) during(from, to float64) iasw.Interval {
	at := func(fraction float64) telemetry.OBT {
		return audit.Epoch + telemetry.OBT(fraction*s.period.Seconds())*telemetry.Second
	}
	return iasw.Interval{Start: at(from), End: at(to)}
}

func (s spacecraft) eclipse() iasw.Interval { return s.during(0.495, 0.505) }

func (s spacecraft) broadcast(now telemetry.OBT) iasw.Broadcast {
	b := iasw.Broadcast{Belts: s.during(0.42, 0.46), Eclipse: s.eclipse(), RadiationRate: quietRate, Share: s.share}
	if now > b.Belts.End+60*telemetry.Second {
		b.Belts = s.during(0.54, 0.58)
	}
	if now >= b.Belts.Start && now <= b.Belts.End {
		b.RadiationRate = beltRate
	}
	const orbitNumber = 1 << 16
	b.Pointing = orbitNumber
	if into := Elapsed(now) % pointingPeriod; into >= slew {
		b.Pointing += uint32(Elapsed(now)/pointingPeriod) + 1
		b.Duration, b.Inertial, b.OnTarget = pointingPeriod-slew, true, into >= slew+settling
	}
	return b
}
