package psd

const (
	shapeBins = 96
	adcCount  = 4
	fullScale = 511

	gainStep   = 0.0005
	offsetStep = 0.05
)

// Samples is a detector's current in 9-bit values, 10 ns apart. Four ADCs take them in turn.
type Samples [shapeBins]uint16

// Correction trims one ADC: the gain in steps of 0.05 %, the offset in steps of 0.05 counts.
type Correction struct{ Gain, Offset int8 }

// CorrectADCs sets the corrections that the analysis applies. Sample i comes from ADC i mod 4.
func (u *Unit) CorrectADCs(corrections [4]Correction) {
	for i, c := range corrections {
		u.adcs[i] = c.linear()
	}
}

type linear struct{ gain, offset float64 }

func (c Correction) linear() linear {
	return linear{gain: 1 + gainStep*float64(c.Gain), offset: offsetStep * float64(c.Offset)}
}

func (l linear) apply(x float64) float64 { return l.gain*x + l.offset }

func (l linear) inverse() linear { return linear{gain: 1 / l.gain, offset: -l.offset / l.gain} }

func digitise(counts float64) uint16 { return uint16(min(max(int(counts+0.5), 0), fullScale)) }
