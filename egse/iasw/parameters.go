package iasw

import (
	"errors"
	"fmt"
	"time"

	"example.com/egse/lsl"
)

// Parameters are those of the flight software's that bear on the DFEE and the PSD. Start from [DefaultParameters].
type Parameters struct {
	// RadiationMode is [Conf] or [Standby2].
	RadiationMode Mode
	// The radiation monitor must be beyond a rate in more broadcasts in a row than its filter.
	OverflowRate, NominalRate     uint16
	OverflowFilter, NominalFilter uint16
	BeforeBelts, AfterBelts       time.Duration
	BeforeEclipse                 time.Duration

	DetectHighBackground, DetectBelts, DetectEclipse, DetectSwitchOff, DetectESAM bool
	// Reconfigure enables automatic reconfiguration. A grave LSL error clears it.
	Reconfigure bool

	// ErrorFilter is the failed cyclical requests in a row that cause the fall to standby; 0 is never.
	ErrorFilter                                 uint16
	BeforeAutotest, BeforeConfStatus, AfterInit time.Duration

	// These take effect when a science mode next starts. HslLength must be the DFEE's HslXferLength.
	HslLength              uint16
	Correlate, ManualRange bool
	// OnlyMultiple adds only multi-site PEs to the spectra in an emergency.
	OnlyMultiple bool
	Accumulation time.Duration
}

// DefaultParameters are the IASW manual's.
func DefaultParameters() Parameters {
	return Parameters{
		RadiationMode: Conf, OverflowRate: 40_000, NominalRate: 20_000, OverflowFilter: 10, NominalFilter: 10,
		BeforeBelts: 8 * time.Second, AfterBelts: 8 * time.Second,
		DetectHighBackground: true, DetectBelts: true, DetectEclipse: true, DetectSwitchOff: true, DetectESAM: true, Reconfigure: true,
		ErrorFilter: 3, BeforeAutotest: 8 * time.Second, BeforeConfStatus: 32 * time.Second, AfterInit: 72 * lsl.FramePeriod,
		HslLength: 3072, Correlate: true, Accumulation: 1620 * time.Second,
	}
}

func (p Parameters) validate() error {
	const most = 32767
	if p.RadiationMode != Conf && p.RadiationMode != Standby2 {
		return fmt.Errorf("RadiationMode is %v; it must be CONF or STANDBY2", p.RadiationMode)
	}
	if max(p.OverflowFilter, p.NominalFilter, p.ErrorFilter, p.HslLength) > most {
		return fmt.Errorf("a filter or HslLength is above %d", most)
	}
	if min(p.BeforeAutotest, p.BeforeConfStatus, p.AfterInit, p.BeforeBelts, p.AfterBelts, p.BeforeEclipse, p.Accumulation) < 0 {
		return errors.New("a delay is negative")
	}
	if max(p.BeforeAutotest, p.BeforeConfStatus, p.AfterInit) > most*lsl.FramePeriod || max(p.BeforeBelts, p.AfterBelts, p.BeforeEclipse, p.Accumulation) > most*time.Second {
		return fmt.Errorf("a delay is above %d of its units", most)
	}
	return nil
}
