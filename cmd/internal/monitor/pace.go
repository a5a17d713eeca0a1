package monitor

import (
	"context"
	"time"

	"example.com/egse/hw"
	"example.com/egse/lsl"
)

// pacer holds back what would otherwise run flat out.
type pacer struct {
	speed float64
	next  time.Time
}

func (p *pacer) pace(ctx context.Context, report hw.Report) {
	if _, tick := report.(hw.Tick); !tick {
		return
	}
	if time.Since(p.next) > time.Second {
		p.next = time.Now()
	}
	p.next = p.next.Add(time.Duration(float64(lsl.FramePeriod) / p.speed))
	select {
	case <-time.After(time.Until(p.next)):
	case <-ctx.Done():
	}
}

// Paced holds the built-in emulator back to so many times real time.
// It stops holding back when ctx ends, so that the safing is not slowed.
func Paced(ctx context.Context, box hw.Box, speed float64) hw.Box {
	clock := &pacer{speed: speed}
	return pacedBox{box, func(r hw.Report) { clock.pace(ctx, r) }}
}

type pacedBox struct {
	hw.Box
	pace func(hw.Report)
}

func (p pacedBox) Next(ctx context.Context) (hw.Report, error) {
	report, err := p.Box.Next(ctx)
	p.pace(report)
	return report, err
}
