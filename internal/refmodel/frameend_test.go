package refmodel_test

import (
	"fmt"
	"testing"

	"example.com/egse/lsl"
	"example.com/egse/stimulus"
)

func shortPulse(line stimulus.Line, at clock) pulse {
	return pulse{line: line, start: int64(at) * nanosPerClock, width: 3 * nanosPerClock}
}

func undelayedConfig() lsl.Config {
	c := defaultConfig()
	c.DelayAfeeTT, c.DelayPsd = [detectors]uint8{}, 0
	return c
}

// stallOn is a P-PA event whose second pattern is aligned on the given clock.
func stallOn(aligned clock) trial {
	at := aligned - tagLatency
	return trial{undelayedConfig(), []pulse{shortPulse(stimulus.PSD, at-6), shortPulse(stimulus.PSD, at), shortPulse(stimulus.Afee(1), at)}}
}

// swapOn is a backlog that starts more than a frame before the given clock, and whose last time-out falls on it.
func swapOn(last clock) trial {
	const objects, tmiss = 20, 26 + 128*32
	t := trial{config: undelayedConfig()}
	t.config.ToutValMissNrj = 31
	at := last - objects*maxElements*(tmiss+collectionClocks) + collectionClocks - tagLatency
	for range objects {
		for i := range maxElements {
			t.pulses = append(t.pulses, shortPulse(stimulus.Afee(lsl.Detector(i%detectors)), at))
			at += 2
		}
		at += 100
	}
	return t
}

// Random trials seldom fall on the clocks around which a transfer's fate is settled.
func TestEmulatorAgreesAtAFramesEnd(t *testing.T) {
	for name, build := range map[string]func(clock) trial{"stall": stallOn, "swap": swapOn} {
		for _, early := range []clock{2000, tooLate + 1, tooLate, 1, 0} {
			t.Run(fmt.Sprintf("%s %d clocks before the next frame", name, early), func(t *testing.T) {
				built := build(frameStart(4) - early)
				if difference, _ := compare(t.Context(), built); difference != "" {
					t.Errorf("%s\n%v", difference, built)
				}
			})
		}
	}
}
