// Package psd models SPI's pulse shape discriminator, which tells a photon that stopped at one site in
// a detector from one that scattered. A [Unit] synthesises current pulses and runs the on-board analysis
// on them. A [Feed] puts a unit behind the PSD tags of a stimulus, so that the ids which the DFEE sees
// match the events which the DPE gets.
//
// The analysis follows version 1.07 of the PSD's scientific software. The pulses and the default library
// are synthetic, and nothing here has been compared with a real unit.
package psd

import (
	"math/rand/v2"

	"example.com/egse/hsl"
	"example.com/egse/lsl"
)

// Event is what the PSD sends the DPE for one analysed pulse.
type Event struct {
	ID      hsl.Word
	Science Science
	// Curve is the 9-bit values of the telemetry: the ADC's energy estimate, then 79 samples.
	Curve [80]uint16
}

// Unit is one PSD. It is not safe for concurrent use.
type Unit struct {
	seed      uint64
	random    rand.PCG
	label     uint16 // Of the last id.
	adcs      [adcCount]linear
	eeprom    eeprom
	libraries [lsl.Detectors]*library // Nil where no valid library is selected.
	baselines [lsl.Detectors]baseline
}

// settlingPulses brings a baseline average from its power-up value of 0 to within the noise.
const settlingPulses = 64

// NewUnit makes a unit that has the default library of 26 templates uploaded to set 0 and selected
// for every detector, its ADCs corrected and its baseline averages settled.
// The same seed and the same calls give the same events.
func NewUnit(seed uint64) *Unit {
	u := poweredUp(seed)
	u.CorrectADCs(defaultCorrections)
	for d := range lsl.Detector(lsl.Detectors) {
		if err := u.loadDefaultLibrary(d); err != nil {
			panic(err) // The library is built in, so no input leads here.
		}
		for range settlingPulses {
			samples := u.synthesise(typicalKeV, false)
			u.Analyse(d, &samples)
		}
	}
	return u
}

func poweredUp(seed uint64) *Unit {
	u := &Unit{seed: seed}
	u.random.Seed(seed, seed^0x9E3779B97F4A7C15)
	u.CorrectADCs([adcCount]Correction{})
	return u
}

// Trigger synthesises a pulse and analyses it. The id has the processed flag and the next label,
// which starts at 1 and counts modulo 1024. An energy that is negative or not a number counts as 0.
func (u *Unit) Trigger(d lsl.Detector, keV float64, multiSite bool) Event {
	if keV > 0 {
		keV = min(keV, overloadKeV)
	} else {
		keV = 0
	}
	samples := u.synthesise(keV, multiSite)
	e := Event{ID: u.nextID(true, d), Science: u.Analyse(d, &samples)}
	e.Curve[0] = digitise(keV / keVPerEstimate)
	copy(e.Curve[1:], samples[:])
	return e
}

func (u *Unit) nextID(processed bool, d lsl.Detector) hsl.Word {
	id := hsl.ID(processed, u.label+1, d)
	u.label = id.Label()
	return id
}

// uniform draws from 0 up to 1.
func (u *Unit) uniform() float64 { return float64(u.random.Uint64()>>11) / (1 << 53) }
