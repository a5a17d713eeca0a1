// Package emulator is an interface box with a model of the DFEE behind it. The model takes pulses
// and link bytes and gives link bytes. It is exact to the 50 ns clock, but steps from event to event.
// [example.com/egse/fixtures.Assumptions] lists what it does where the manual is silent.
//
// The box advances one frame whenever its reports have all been read.
package emulator

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"example.com/egse/hw"
	"example.com/egse/hw/emulator/internal/dfee"
	"example.com/egse/hw/emulator/internal/faultless"
	"example.com/egse/hw/emulator/internal/faults"
	"example.com/egse/lsl"
	"example.com/egse/stimulus"
)

// Options describe the unit and its cables. The zero value is an ideal unit, switched off.
type Options struct {
	// Profile is the interface that the unit speaks; nil is the default.
	Profile *lsl.Profile
	// Skew is each line's cable delay. Only the differences matter.
	Skew [stimulus.Lines]time.Duration
	// Jitter is the width of the range over which each pulse edge falls at random.
	Jitter time.Duration
	// DriftPPM is how fast the oscillator runs.
	DriftPPM float64
	// ReplyTime is how long an LSL exchange takes; 0 is 2 ms.
	ReplyTime time.Duration
	// Faults are names from [Faults], each with ":N" where it takes an argument.
	Faults []string
	// Variants are names from [Variants]. Any variant implies AsHardware.
	Variants []string
	Seed     uint64
	// Powered starts the unit in STDBY, with its self-test done.
	Powered bool
	// AsHardware makes the box claim to be real, so that no assumption is taken as true for it.
	AsHardware bool

	// WidthError is an error of the bench: every pulse is so much wider, or narrower if it is negative.
	WidthError time.Duration
	// EdgeGrid is the tick of the bench's pulse generator. Each edge moves to the nearest multiple; 0 moves none.
	EdgeGrid time.Duration
	// LostPulses makes the bench drop one pulse in so many, at random and with no report; 0 drops none.
	LostPulses int
}

// Bounds on the options.
const (
	MaxSkew     = 100 * time.Microsecond
	MaxJitter   = 10 * time.Microsecond
	MaxDriftPPM = 100_000

	MaxWidthError = time.Microsecond
	MaxEdgeGrid   = time.Microsecond
)

const defaultReplyTime = 2 * time.Millisecond

// Box is the emulated box. It implements [hw.Box].
type Box struct {
	unit      *dfee.Unit
	generator generator
	emulated  bool
	frame     hw.Frame
	clockOn   bool
	transfer  int
	settings  []timedRequest
	exchanges []hw.Exchange
	plays     map[hw.Frame][]stimulus.Pulse
	spare     [][]stimulus.Pulse
	lineFree  time.Duration
	underWay  *hw.Reply // It ends at lineFree.
	reports   []hw.Report
	read      int
}

type timedRequest struct {
	at      hw.Frame
	request hw.Request
}

// New builds a box and its unit.
func New(o Options) (*Box, error) {
	if o.Profile == nil {
		o.Profile = lsl.DefaultProfile()
	}
	o.ReplyTime = cmp.Or(o.ReplyTime, defaultReplyTime)
	if slices.Max(o.Skew[:]) > MaxSkew || slices.Min(o.Skew[:]) < -MaxSkew || o.Jitter < 0 || o.Jitter > MaxJitter ||
		!(o.DriftPPM >= -MaxDriftPPM && o.DriftPPM <= MaxDriftPPM) || o.ReplyTime < 0 {
		return nil, errors.New("emulator: a skew, the jitter, the drift or the reply time is out of range")
	}
	if o.WidthError < -MaxWidthError || o.WidthError > MaxWidthError || o.EdgeGrid < 0 || o.EdgeGrid > MaxEdgeGrid ||
		o.LostPulses < 0 {
		return nil, errors.New("emulator: the width error, the edge grid or the share of lost pulses is out of range")
	}
	built := dfee.SoundBuild(dfee.Options{
		Profile: o.Profile, Skew: o.Skew, Jitter: o.Jitter, DriftPPM: o.DriftPPM, ReplyTime: o.ReplyTime,
		Seed: o.Seed, Powered: o.Powered,
	})
	if err := faultless.Apply(built, o.Variants); err != nil {
		return nil, err
	}
	if err := faults.Apply(built, o.Faults); err != nil {
		return nil, err
	}
	return &Box{
		unit: dfee.New(built), generator: newGenerator(o, built), emulated: !o.AsHardware && len(o.Variants) == 0,
		plays: map[hw.Frame][]stimulus.Pulse{},
	}, nil
}

// Info implements [hw.Box].
func (b *Box) Info() hw.Info {
	return hw.Info{Model: "egse emulator", Functions: hw.AllFunctions, Emulated: b.emulated}
}

// Close implements [hw.Box].
func (b *Box) Close() error { return nil }

// Send implements [hw.Box].
func (b *Box) Send(request hw.Request) (err error) {
	switch r := request.(type) {
	case hw.Exchange:
		if r.At, err = b.due(r.At); err == nil {
			r.Command = slices.Clone(r.Command)
			after := slices.IndexFunc(b.exchanges, func(e hw.Exchange) bool { return e.At > r.At })
			if after < 0 {
				after = len(b.exchanges)
			}
			b.exchanges = slices.Insert(b.exchanges, after, r)
		}
	case hw.Capture:
		if r.Words < 0 || r.Words > lsl.MaxTransfer {
			return fmt.Errorf("a transfer of %d words does not fit a frame", r.Words)
		}
		return b.schedule(r.At, r)
	case hw.Clock:
		return b.schedule(r.At, r)
	case hw.Power:
		return b.schedule(hw.Soon, r)
	case hw.Play:
		return b.hold(r)
	case hw.Halt:
		b.settings, b.exchanges, b.transfer = nil, nil, 0
		clear(b.plays)
	}
	return err
}

func (b *Box) due(at hw.Frame) (hw.Frame, error) {
	if at == hw.Soon {
		return b.frame + 1, nil
	}
	if at <= b.frame {
		return 0, fmt.Errorf("a request for frame %d came in frame %d", at, b.frame)
	}
	return at, nil
}

func (b *Box) schedule(at hw.Frame, r hw.Request) (err error) {
	if at, err = b.due(at); err == nil {
		b.settings = append(b.settings, timedRequest{at, r})
	}
	return err
}

func (b *Box) hold(r hw.Play) error {
	if r.At <= b.frame {
		return fmt.Errorf("pulses for frame %d came in frame %d", r.At, b.frame)
	}
	held, continued := b.plays[r.At]
	var previous stimulus.Nanos
	if len(held) > 0 {
		previous = held[len(held)-1].Start
	}
	for i := range r.Pulses {
		p := &r.Pulses[i]
		if !p.Valid() || p.Start < previous {
			return fmt.Errorf("pulse %d of frame %d is out of range or out of order", i, r.At)
		}
		previous = p.Start
	}
	if last := len(b.spare) - 1; !continued && last >= 0 {
		held, b.spare = b.spare[last][:0], b.spare[:last]
	}
	b.plays[r.At] = append(held, r.Pulses...)
	return nil
}

// Next implements [hw.Box].
func (b *Box) Next(ctx context.Context) (hw.Report, error) {
	if b.read == len(b.reports) {
		if err := ctx.Err(); err != nil {
			return nil, context.Cause(ctx)
		}
		b.reports, b.read = b.appendFrame(b.reports[:0]), 0
	}
	b.read++
	return b.reports[b.read-1], nil
}

// Step plays one frame and gives all its reports, which are valid until the next step.
// It is for a server that paces the box itself, and so does not call Next.
func (b *Box) Step() []hw.Report {
	b.reports = b.appendFrame(b.reports[:0])
	b.read = len(b.reports)
	return b.reports
}

func (b *Box) appendFrame(reports []hw.Report) []hw.Report {
	b.frame++
	start := time.Duration(b.frame) * lsl.FramePeriod
	reports = append(reports, hw.Tick{Frame: b.frame})
	b.settings = slices.DeleteFunc(b.settings, func(s timedRequest) bool {
		if s.at > b.frame {
			return false
		}
		switch r := s.request.(type) {
		case hw.Capture:
			b.transfer = r.Words
		case hw.Clock:
			b.clockOn = r.On
		case hw.Power:
			b.unit.Power(r.On, start)
			reports = append(reports, hw.Switched{On: r.On})
		}
		return true
	})

	pulses, played := b.plays[b.frame]
	packet := b.unit.Frame(b.clockOn, b.generator.play(pulses), b.transfer)
	if played {
		delete(b.plays, b.frame)
		b.spare = append(b.spare, pulses)
	}
	reports = b.appendReplies(reports, start)
	if b.transfer > 0 {
		reports = append(reports, hw.Packet{Frame: b.frame, Bytes: packet})
	}
	return reports
}

// appendReplies runs the half-duplex LSL for the frame that begins at start.
func (b *Box) appendReplies(reports []hw.Report, start time.Duration) []hw.Report {
	const afterEdge = time.Millisecond
	for b.lineFree < start+lsl.FramePeriod {
		if b.underWay != nil {
			reports, b.underWay = append(reports, *b.underWay), nil
		}
		if len(b.exchanges) == 0 || b.exchanges[0].At > b.frame {
			break
		}
		e := b.exchanges[0]
		b.exchanges = slices.Delete(b.exchanges, 0, 1)
		now := max(b.lineFree, start+afterEdge)
		reply, latency := b.unit.Exchange(e.Command, now)
		if len(reply) == 0 || latency > hw.ReplyTimeout {
			reply, latency = nil, hw.ReplyTimeout
		}
		b.underWay = &hw.Reply{Tag: e.Tag, Sent: b.frame, Latency: latency, Bytes: reply[:min(len(reply), e.ReplyLength)]}
		b.lineFree = now + latency
	}
	return reports
}
