package evidence

import (
	"example.com/egse/hw"
	"example.com/egse/lsl"
)

// Setup is all that decides what the procedures do, apart from the box's reports.
type Setup struct {
	Seed       uint64       `json:"seed"`
	Suites     []string     `json:"suites"`
	Focus      string       `json:"focus,omitempty"`
	Bench      Bench        `json:"bench"`
	Profile    *lsl.Profile `json:"profile"`
	BaseConfig Settings     `json:"base_configuration"`
	Limits     Limits       `json:"limits"`
	// StatedLimits are the assumptions that the bench file settles, by giving the limit that each is about.
	StatedLimits []string    `json:"stated_limits,omitempty"`
	Uncertainty  Uncertainty `json:"uncertainty,omitzero"`
	// CableDelays are each line's known delay in ns, in the order of the stimulus's lines, or nil.
	CableDelays []float64 `json:"cable_delays_ns,omitempty"`
	// Commissioning is true when the unit is known to be good, and the assumptions are what is being tried.
	Commissioning bool `json:"commissioning,omitempty"`
	// Learnt are the profile's entries that a commissioning changed beforehand, to fit the unit.
	Learnt []string `json:"learnt,omitempty"`
	// Consent lets unconfirmed mode commands go out.
	Consent     bool `json:"consent,omitempty"`
	SoakSeconds int  `json:"soak_seconds,omitempty"`
}

// Bench is the boxes that were used.
type Bench struct {
	Address string    `json:"address"`
	Boxes   []hw.Info `json:"boxes"`
	// Combined is the bench as the procedures saw it.
	Combined hw.Info `json:"combined"`
	// ManualPower is true when an operator stood in for the power switch.
	ManualPower bool `json:"manual_power,omitempty"`
	// File is the text of the bench file.
	File   string   `json:"file,omitempty"`
	Faults []string `json:"faults,omitempty"`
	// Variants are the other readings of the manual that the built-in emulator was given.
	Variants []string `json:"variants,omitempty"`
}

// SwitchesItself tells whether the unit can be switched on with no operator.
func (b Bench) SwitchesItself() bool {
	return b.Combined.Functions.Has(hw.PowerSwitch) && !b.ManualPower
}

// Limits are the limits that a bench may set, because no manual gives them for the unit.
type Limits struct {
	ClockPPM        float64 `json:"clock_ppm" toml:"clock_ppm"`
	ClockSpread     float64 `json:"clock_spread" toml:"clock_spread"`
	ReplyMillis     float64 `json:"reply_ms" toml:"reply_ms"`
	SelfTestSeconds float64 `json:"self_test_s" toml:"self_test_s"`
	GateLead        int     `json:"gate_lead" toml:"gate_lead"`
	// SkewNanos bounds how far a path within the unit may be from the typical AFEE tag's. With 0, skews are only recorded.
	SkewNanos float64 `json:"skew_ns,omitempty" toml:"skew_ns"`
}

// Uncertainty is the most by which the bench may be wrong.
type Uncertainty struct {
	// EdgeNanos is for the time of a pulse's edge, WidthNanos for its width, and ClockPPM for the box's clock.
	EdgeNanos  float64 `json:"edge_ns" toml:"edge_ns"`
	WidthNanos float64 `json:"width_ns" toml:"width_ns"`
	ClockPPM   float64 `json:"clock_ppm" toml:"clock_ppm"`
}

// DefaultUncertainty is what the box protocol allows a box.
func DefaultUncertainty() Uncertainty {
	return Uncertainty{EdgeNanos: 10, WidthNanos: 20, ClockPPM: 50}
}

// DefaultLimits accept the flight unit. The 15 replies of a DIAG second must fit that second,
// and the self-test the DPE's wait.
func DefaultLimits() Limits {
	return Limits{ClockPPM: lsl.DefaultClockTolerance, ClockSpread: 20, ReplyMillis: 50, SelfTestSeconds: 8, GateLead: 3}
}
