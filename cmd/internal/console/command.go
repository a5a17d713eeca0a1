package console

import (
	"fmt"

	"example.com/egse/egse"
	"example.com/egse/hw"
	"example.com/egse/lsl"
)

// enter changes the mode. A unit that leaves STDBY gets the console's configuration first, unless it holds it.
func (c *Console) enter(mode lsl.Mode) error {
	if err := c.Config.Operable(); err != nil && mode.Running() {
		return Mistake{err}
	}
	if !c.sent && mode != lsl.Standby {
		if err := c.send(c.Config); err != nil || mode == lsl.Conf {
			return err
		}
	}
	return c.changeMode(mode)
}

func (c *Console) changeMode(mode lsl.Mode) error {
	if _, err := c.dpe.Command(c.ctx, lsl.Command{Action: lsl.ChangeMode, Mode: mode}); err != nil {
		return err
	}
	return c.follow(mode)
}

// follow clocks the HSL while the unit runs, as the DPE does; without that the unit counts errors and resets its ASIC.
func (c *Console) follow(mode lsl.Mode) error {
	wasRunning := c.mode.Running()
	c.mode, c.unsettled = mode, mode.Running() && (c.unsettled || !wasRunning)
	if c.unsettled && !wasRunning {
		c.started = c.dpe.Frame()
	}
	fmt.Fprintln(c.Out, "Mode", mode)
	switch {
	case !c.dpe.Info().Functions.Has(hw.HSL) || wasRunning == mode.Running():
		return nil
	case wasRunning:
		return c.dpe.Capture(c.ctx, 0)
	}
	held := lsl.Housekeeping{Config: c.Config}
	if !c.sent { // Raw bytes started it.
		const lengthBlock = 2
		block, err := c.dpe.Read(c.ctx, lengthBlock)
		if err != nil {
			return err
		}
		held.Read(block)
	}
	return c.dpe.Capture(c.ctx, min(int(held.Config.HslXferLength), lsl.MaxTransfer))
}

func (c *Console) raw(packet []byte) error {
	reply, err := c.dpe.Raw(c.ctx, packet)
	if err != nil {
		return err
	}
	profile := c.dpe.Profile()
	command, err := profile.ParseCommand(packet)
	wellFormed := err == nil
	length := len(reply.Bytes)
	if wellFormed {
		length = command.ReplyLength()
	}
	if cause := profile.CheckReplyTo(packet, reply.Bytes, length); cause != nil {
		return &egse.UnitError{Frame: reply.Frame, Command: "raw bytes", Sent: packet, Reply: reply.Bytes, Cause: cause}
	}
	fmt.Fprintf(c.Out, "Sent % X\nGot  % X\n", packet, reply.Bytes)
	if wellFormed {
		return c.followRaw(command, packet, reply)
	}
	return nil
}

// followRaw keeps the console in step with a command that the unit has accepted.
func (c *Console) followRaw(command lsl.Command, packet []byte, reply egse.Reply) error {
	switch command.Action {
	case lsl.Request:
		printBlock(c.Out, reply.Bytes)
	case lsl.ChangeMode:
		return c.follow(command.Mode)
	case lsl.Restart:
		c.sent = false
		return c.follow(lsl.Standby)
	case lsl.Configure:
		return c.Config.Unpack(packet)
	default:
	}
	return nil
}
