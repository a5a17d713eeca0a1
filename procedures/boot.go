package procedures

import (
	"time"

	"example.com/egse/hw"
	"example.com/egse/lsl"
)

// Boot is how the unit came out of its self-test.
type Boot struct {
	Summary lsl.Summary
	// Took is the time to the first request that it answered. Requests come two frames apart.
	Took time.Duration
	// ByHand is true when an operator switched the supply, so that Took is only rough.
	ByHand bool
}

// PowerCycle switches the unit off and on, and waits for it.
func (d *DFEE) PowerCycle() Boot {
	d.Step("switching the supply off for 2 s")
	d.switchSupply(false)
	d.Wait(2 * time.Second)
	d.Step("switching the supply on")
	d.switchSupply(true)
	boot := d.awaitBoot(d.dpe.Frame())
	boot.ByHand = d.session.Setup.Bench.ManualPower
	return boot
}

func (d *DFEE) switchSupply(on bool) {
	switched, err := d.dpe.SetPower(d.ctx, on)
	d.session.Answered(switched.Answer)
	d.must(err)
}

// Restart commands a restart, and waits for the unit.
func (d *DFEE) Restart() Boot { return d.awaitBoot(d.Command(lsl.Command{Action: lsl.Restart}).Frame) }

func (d *DFEE) awaitBoot(since hw.Frame) Boot {
	summary, frame, err := d.dpe.AwaitBoot(d.ctx)
	d.must(err)
	return Boot{Summary: summary, Took: time.Duration(frame-since) * lsl.FramePeriod}
}
