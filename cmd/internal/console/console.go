package console

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"example.com/egse/egse"
	"example.com/egse/hw"
	"example.com/egse/internal/campaign"
	"example.com/egse/lsl"
)

// Input is where lines come from.
type Input interface {
	// Ask starts to read a line, and returns at once. The last line has an error, which is io.EOF at a proper end.
	Ask(prompt string) <-chan Line
	// Release gives the terminal back, whether the line came or not.
	Release()
}

// Line is a line of input.
type Line struct {
	Text string
	// Place is the script's name and the line's number. It is "" for a typed line, after which an error ends nothing.
	Place string
	Err   error
}

// Console carries out lines on a unit. Set its fields, and call [Console.Run].
type Console struct {
	// Config is what the unit is to hold. It is sent when it is first needed.
	Config lsl.Config
	// FreeRunning says that the box's frames go on by themselves, so that it must be read even while no command runs.
	FreeRunning bool
	// EvidenceDir is kept free of saved files, which would break its seal.
	EvidenceDir string
	// Out takes results, and Log warnings and errors.
	Out, Log io.Writer
	// Stopped is the error that stopped a script, if one did.
	Stopped error

	ctx       context.Context
	session   *campaign.Session
	dpe       *egse.DPE
	mode      lsl.Mode
	sent      bool     // The unit holds Config.
	unsettled bool     // HK $00 still holds what the unit latched as its run began.
	started   hw.Frame // When that was.
}

// Run takes lines until the input ends. It is the work of [campaign.Campaign.RunConsole].
func (c *Console) Run(s *campaign.Session, input Input) error {
	c.ctx, c.session, c.dpe = s.Context(), s, s.DPE
	for {
		line, err := c.await(input)
		if err != nil {
			return err
		}
		if err = line.Err; err == nil {
			err = c.carryOut(line.Text)
		}
		switch {
		case err == nil:
		case errors.Is(line.Err, io.EOF), errors.Is(err, errQuit):
			return nil
		case !leavesBenchSound(err):
			return err
		case line.Place == "" && line.Err == nil:
			fmt.Fprintln(c.Log, "error:", err)
			s.Note(fmt.Sprintf("%q failed: %v", line.Text, err))
		default:
			if c.Stopped = err; line.Err == nil {
				c.Stopped = fmt.Errorf("%s: %w", line.Place, err)
			}
			s.Note("the script stopped: " + c.Stopped.Error())
			return nil
		}
	}
}

func leavesBenchSound(err error) bool {
	_, mistake := errors.AsType[Mistake](err)
	_, unit := errors.AsType[*egse.UnitError](err)
	_, unavailable := errors.AsType[*egse.Unavailable](err)
	return mistake || unit || unavailable
}

func (c *Console) await(input Input) (Line, error) {
	// A line that is ready comes within this, and so costs no frame.
	const patience = 5 * time.Millisecond
	if c.ctx.Err() != nil {
		return Line{}, context.Cause(c.ctx)
	}
	lines := input.Ask(c.mode.String() + "> ")
	defer input.Release()
	for {
		var idle <-chan time.Time // The built-in emulator stands still instead.
		if c.FreeRunning {
			idle = time.After(patience)
		}
		select {
		case line := <-lines:
			return line, nil
		case <-c.ctx.Done():
			return Line{}, context.Cause(c.ctx)
		case <-idle:
			if err := c.dpe.Wait(c.ctx, 1); err != nil {
				return Line{}, err
			}
		}
	}
}

func (c *Console) carryOut(text string) error {
	if withoutComment(text) != "" {
		c.session.Typed(strings.TrimSpace(text))
	}
	do, err := parse(text)
	if err != nil {
		return err
	}
	return do(c)
}

func (c *Console) help() error {
	fmt.Fprint(c.Out, Help())
	return nil
}
