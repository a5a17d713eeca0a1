package suites

import (
	"fmt"
	"math/rand/v2"
	"slices"

	. "github.com/onsi/gomega"

	"example.com/egse/internal/campaign"
	"example.com/egse/internal/evidence"
	"example.com/egse/internal/refmodel"
	"example.com/egse/lsl"
	. "example.com/egse/procedures"
)

// walker takes the unit from state to state, and holds it against the model of the modes after every move.
type walker struct {
	dfee  *DFEE
	dice  *rand.Rand
	model refmodel.Modes
	// gathered is all that HK $00 has shown since the last move began.
	gathered lsl.Status
	// astray is true once the unit has left the model's path. The rest of that leg is then left out.
	astray bool
}

func newWalker(dfee *DFEE) *walker { return &walker{dfee: dfee, dice: diceOf(dfee)} }

// leg is a part of a walk. It may start in any state.
type leg struct {
	name string
	walk func()
}

// tour walks every leg once, in the seed's order, and records those that it finished as coverage.
func (w *walker) tour(group string, legs []leg) {
	var names []string
	for _, l := range legs {
		names = append(names, l.name)
	}
	coverage := evidence.NewCoverage(group, names...)
	defer campaign.Current().Cover(coverage)
	for _, l := range shuffled(w.dice, legs) {
		w.dfee.Step("walking: %s", l.name)
		if l.walk(); !w.astray {
			coverage.Reach(l.name)
		}
		w.findTheWayBack()
	}
	w.dfee.Step("restoring the base configuration")
	w.dfee.Configure(w.dfee.Base())
}

// findTheWayBack brings a unit that has gone astray to STDBY, with no maintenance.
func (w *walker) findTheWayBack() {
	if !w.astray {
		return
	}
	w.dfee.Wait(executionTime)
	if w.dfee.Profile().Confirmed("maintenance") && w.dfee.Profile().Confirmed("refusal") {
		abandonMaintenance(w.dfee)
	}
	reach(w.dfee, lsl.Standby)
	w.model, w.astray = refmodel.Modes{}, false
}

// send gives commands that the model accepts or refuses. It judges the answers, and nothing else.
func (w *walker) send(commands ...lsl.Command) {
	for _, c := range commands {
		if w.astray {
			return
		}
		ruling, what := w.model.Rule(c), fmt.Sprintf("%v in %v", c, w.model.Mode)
		switch {
		case !ruling.Accepted:
			w.astray = !expectModeRefusal(w.dfee, what, c, ruling.Answer)
			w.expectMode(ruling.Effect)
			continue
		case ruling.Answer != "":
			answer := w.dfee.Provoke(w.dfee.Encode(c))
			AsDue("acceptance of "+what, answer).Assuming(ruling.Answer).To(BeSet())
			w.astray = answer != nil
		default:
			w.dfee.Command(c)
		}
		w.model.Accept(c)
		if c.Action == lsl.Configure {
			campaign.Current().Used(w.model.Config)
		}
	}
}

// move sends commands, and then judges the mode and the configuration.
func (w *walker) move(commands ...lsl.Command) {
	w.gathered = 0
	if w.send(commands...); !w.astray {
		w.expectMode("")
		w.expectConfig()
	}
}

// enter moves to a mode, unless the unit is in it.
func (w *walker) enter(mode lsl.Mode) {
	if w.model.Mode != mode {
		w.send(enter(mode))
	}
}

// expectMode judges HK $00, on the mode commands and on one more assumption if that is not empty.
func (w *walker) expectMode(assumption string) {
	read := func() lsl.Summary {
		summary := w.dfee.Summary()
		w.gathered |= summary.Status
		return summary
	}
	summary := patiently(w.dfee, read, func(s lsl.Summary) bool { return s.Mode == w.model.Mode })
	assumptions := slices.DeleteFunc([]string{assumption, "mode"}, func(id string) bool { return id == "" })
	modeMeasurement(summary, w.model.Mode).Assuming(assumptions...).To(Equal(w.model.Mode))
	w.astray = w.astray || summary.Mode != w.model.Mode
}

func (w *walker) expectConfig() {
	for _, id := range lsl.ConfigBlocks() {
		known, assumptions := w.model.ReadBack(id)
		if !known {
			continue
		}
		read := func() lsl.Config {
			h := lsl.Housekeeping{Config: w.model.Config}
			h.Read(w.dfee.Read(id))
			return h.Config
		}
		// Only a packet that has just been sent can still be on its way.
		held := patiently(w.dfee, read, func(c lsl.Config) bool { return c == w.model.Config || len(assumptions) > 0 })
		Differences(fmt.Sprintf("read-back errors in HK %v", id), w.model.Config, held).
			For("WALK-01").Assuming(assumptions...).To(BeZero())
	}
}

// configure enters CONF, and sends some packets of a configuration in the seed's order.
func (w *walker) configure(config lsl.Config, ids ...lsl.BlockID) {
	w.enter(lsl.Conf)
	for _, id := range shuffled(w.dice, ids) {
		w.send(cfg(id, config))
	}
}

func (w *walker) restart() {
	if w.astray {
		return
	}
	boot := w.dfee.Restart()
	if boot.NeededStandby {
		w.model.Accept(enter(lsl.Standby))
	}
	w.model.Accept(lsl.Command{Action: lsl.Restart})
	w.expectBoot(boot, "restart-mode")
}

func (w *walker) cyclePower() {
	boot := w.dfee.PowerCycle()
	w.model.PowerOn()
	w.expectBoot(boot, "power-on-mode")
}

func (w *walker) expectBoot(boot Boot, endsInStandby string) {
	modeMeasurement(boot.Summary, lsl.Standby).Assuming(endsInStandby).To(Equal(lsl.Standby))
	countConditions("failures of the self-test", boot.Summary.Status&selfTestBits).To(BeZero())
	if w.gathered = boot.Summary.Status; boot.Summary.Mode != lsl.Standby {
		w.send(enter(lsl.Standby))
	}
	w.expectConfig()
}

// countConditions starts a measurement of how many conditions a status holds, and names them.
func countConditions(name string, status lsl.Status) Measurement {
	count := Measure(name, len(status.Raised()))
	if status == 0 {
		return count
	}
	return count.Seen("%v", status)
}

// diceOf gives the random numbers that follow from the run's seed.
func diceOf(dfee *DFEE) *rand.Rand { return rand.New(rand.NewPCG(dfee.Seed(), 0)) }

func shuffled[T any](dice *rand.Rand, things []T) []T {
	things = slices.Clone(things)
	dice.Shuffle(len(things), func(i, j int) { things[i], things[j] = things[j], things[i] })
	return things
}
