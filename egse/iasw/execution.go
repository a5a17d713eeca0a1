package iasw

import (
	"context"
	"errors"
	"slices"
	"time"

	"example.com/egse/egse"
	"example.com/egse/lsl"
)

// execution is one telecommand or broadcast on its way. After an error of the bench it sends nothing more.
type execution struct {
	*Software
	ctx context.Context
	err error
}

func (e *execution) wait(d time.Duration) {
	if e.err == nil {
		e.err = e.dpe.Wait(e.ctx, int(d/lsl.FramePeriod))
	}
}

// send is an aperiodic command, which is repeated once. To a unit that is declared off, nothing is sent and nothing fails.
func (e *execution) send(c lsl.Command) (reply egse.Reply, ok bool) {
	if e.err != nil || !e.units.DFEE {
		return reply, e.err == nil
	}
	reply, err := e.dpe.Command(e.ctx, c)
	if _, unit := errors.AsType[*egse.UnitError](err); !unit {
		e.err = err
	}
	return reply, err == nil
}

func (e *execution) sent(c lsl.Command) bool {
	_, ok := e.send(c)
	return ok
}

// command puts the DFEE in the mode that goes with m, and starts or ends the run.
func (e *execution) command(m Mode) bool {
	was := e.run
	if was != nil && m != e.status.Mode {
		was.ending = true
	}
	reply, ok := e.send(lsl.Command{Action: lsl.ChangeMode, Mode: modes[m].unit})
	switch {
	case ok && m.science() && was == nil && e.units.DFEE:
		e.startRun(m, reply.Frame)
		e.err = e.dpe.Capture(e.ctx, int(e.parameters.HslLength))
	case !m.science() || !ok:
		e.endRun()
		if e.err == nil {
			e.err = e.dpe.Capture(e.ctx, 0)
		}
	}
	return ok
}

// enter changes the mode. If the unit will not, both fall back to a standby mode.
func (e *execution) enter(m, fallBack Mode) bool {
	ok := e.command(m)
	if !ok {
		m = fallBack
		e.command(m)
	}
	if m == Standby1 || m == Standby2 {
		e.status.Maintenance = false
	}
	e.setMode(m)
	return ok
}

// fallIfTripped acts on the error filter, which waits for a telecommand to end.
func (e *execution) fallIfTripped() {
	if !e.tripped {
		return
	}
	e.tripped, e.parameters.Reconfigure = false, false
	if e.status.Mode != Standby1 {
		e.command(Standby2)
		e.setMode(Standby2)
	}
}

// autotest reads the self-test's result. Only a unit that passed is polled.
func (e *execution) autotest() bool {
	e.wait(e.parameters.BeforeAutotest)
	reply, ok := e.send(lsl.Command{Action: lsl.Request, Block: lsl.SummaryBlock})
	if !ok {
		return false
	}
	e.status.Polling, e.failures = e.units.DFEE, 0
	if b := reply.Bytes; e.units.DFEE {
		var h lsl.Housekeeping
		if h.Read(b); h.Summary.Status&(lsl.AutoTstNok|lsl.AutoTstAsicNok) != 0 {
			e.status.Polling = false
			e.tell(AutotestError, dfeeUnit, uint16(b[2])<<8|uint16(b[3]), uint16(b[4])<<8)
		}
	}
	e.setMode(Standby2)
	return true
}

func (e *execution) maintenance(on bool) bool {
	e.status.Maintenance = on && e.units.DFEE
	if on {
		return e.sent(lsl.Command{Action: lsl.StartMaintenance})
	}
	return e.sent(lsl.Command{Action: lsl.StopMaintenance})
}

// sendPatches and sendConf send every command, even after one has failed.
func (e *execution) sendPatches() bool {
	ok := e.maintenance(true)
	e.wait(e.parameters.AfterInit) // The command that it follows in flight is not published.
	for _, patch := range e.patches {
		ok = e.sent(patch) && ok
	}
	return e.maintenance(false) && ok
}

func (e *execution) sendConf() bool {
	ok := true
	for _, id := range lsl.ConfigBlocks() {
		if config, recorded := e.recorded[id]; recorded {
			ok = e.sent(lsl.Command{Action: lsl.Configure, Block: id, Config: config}) && ok
		}
	}
	return ok
}

// checkConf holds the unit's read-back against what was recorded.
func (e *execution) checkConf() bool {
	e.wait(e.parameters.BeforeConfStatus)
	return !e.units.DFEE || !slices.ContainsFunc(lsl.ConfigBlocks(), func(id lsl.BlockID) bool {
		config, recorded := e.recorded[id]
		reply, ok := e.send(lsl.Command{Action: lsl.Request, Block: id})
		if !ok || !recorded {
			return !ok
		}
		h := lsl.Housekeeping{Config: config}
		if h.Read(reply.Bytes); h.Config != config {
			e.tell(ConfStatusError, dfeeUnit, uint16(id), 0)
		}
		return h.Config != config
	})
}
