package bench

import (
	"context"
	"slices"
	"strings"

	"example.com/egse/hw"
)

// Ask puts a question to the operator, and waits for a line.
type Ask func(question string) (answer string, err error)

// attended lets an operator stand in for a power switch. The box's frames go on meanwhile,
// and the answer joins its reports, so that it is recorded and can be replayed.
type attended struct {
	hw.Box
	ask     Ask
	answers chan hw.Switched
}

func (a *attended) Info() hw.Info {
	info := a.Box.Info()
	info.Functions |= hw.PowerSwitch
	return info
}

func (a *attended) Send(r hw.Request) error {
	power, ok := r.(hw.Power)
	if !ok {
		return a.Box.Send(r)
	}
	go func() {
		state := "OFF"
		if power.On {
			state = "ON"
		}
		answer, err := a.ask("Switch the DFEE's supply " + state + ", and press Enter as you do (or type skip): ")
		if answer = strings.TrimSpace(answer); err != nil {
			answer = "skip"
		} else if answer == "" {
			answer = "done"
		}
		declined := slices.Contains([]string{"skip", "s", "no", "n"}, strings.ToLower(answer))
		a.answers <- hw.Switched{On: power.On != declined, Answer: answer}
	}()
	return nil
}

func (a *attended) Next(ctx context.Context) (hw.Report, error) {
	select {
	case answer := <-a.answers:
		return answer, nil
	default:
		return a.Box.Next(ctx)
	}
}
