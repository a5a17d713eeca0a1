package refmodel_test

import (
	"context"
	"encoding/binary"
	"fmt"

	"example.com/egse/egse"
	"example.com/egse/hsl"
	"example.com/egse/hw/emulator"
	"example.com/egse/stimulus"
)

// player hands out a trial's pulses frame by frame.
type player struct {
	pulses []pulse
	origin int64
}

func (s *player) Next(dst []stimulus.Pulse) ([]stimulus.Pulse, error) {
	for ; len(s.pulses) > 0 && s.pulses[0].start < s.origin+nanosPerFrame; s.pulses = s.pulses[1:] {
		p := s.pulses[0]
		dst = append(dst, stimulus.Pulse{
			Start: stimulus.Nanos(p.start - s.origin), Width: stimulus.Nanos(p.width), WordDelay: stimulus.Nanos(p.wordDelay),
			Line: p.line, Word: hsl.Word(p.word), HasWord: p.hasWord,
		})
	}
	s.origin += nanosPerFrame
	return dst, nil
}

// runEmulator also gives the frame of the last transfer, which depends on how long the spectra took to drain.
func runEmulator(ctx context.Context, t trial) (out outcome, lastFrame int, err error) {
	box, err := emulator.New(emulator.Options{Powered: true})
	if err != nil {
		return out, 0, err
	}
	defer box.Close()
	unpaced := *profile
	unpaced.Words.BitRate = 0 // Each word then comes just when the trial says.
	dpe := egse.New(box, &unpaced)
	if err := dpe.Start(ctx, false); err != nil {
		return out, 0, err
	}
	out = outcome{map[int][]uint16{}, map[int]second{}}
	err = dpe.Acquire(ctx, egse.Plan{
		Config: t.config, Seconds: trialSeconds, Stimulus: &player{pulses: t.pulses},
		OnTransfer: func(transfer egse.Transfer) error {
			words := make([]uint16, len(transfer.Bytes)/2)
			for i := range words {
				words[i] = binary.BigEndian.Uint16(transfer.Bytes[2*i:])
			}
			out.packets[transfer.Frame], lastFrame = words, transfer.Frame
			return nil
		},
		OnSecond: func(s egse.Second) error {
			out.seconds[s.Index] = second{s.Counters, s.Status}
			return nil
		},
	})
	if _, complete := out.seconds[trialSeconds]; err == nil && (!complete || lastFrame < trialSeconds*framesPerSecond) {
		err = fmt.Errorf("the run ended early, with %d seconds and %d packets", len(out.seconds), len(out.packets))
	}
	return out, lastFrame, err
}
