package refmodel

import (
	"slices"

	"example.com/egse/lsl"
)

// Modes is what the manual's "Operation phases" let one know of the software from the commands that it has accepted.
// Where the manual is silent it follows our assumptions, and names them.
type Modes struct {
	Mode        lsl.Mode
	Maintenance bool
	// Config is what HK $01 to $03 are due to return, as far as [Modes.ReadBack] says that they are known.
	Config lsl.Config

	packets [3]packetState
	// maintenanceEnd is the assumption by which the last maintenance is over, if no stop command ended it.
	maintenanceEnd string
}

type packetState struct {
	known, sinceStandby bool
	restsOn             []string
}

// Ruling is what becomes of a command.
type Ruling struct {
	Accepted bool
	// Answer is the assumption on which the unit's answer rests, and Effect that on which its state afterwards does.
	// Each is empty where the manual gives it, or where the flight software relies on it.
	Answer, Effect string
}

func refusedBy(assumption string) Ruling { return Ruling{Answer: assumption, Effect: assumption} }

// Rule says what becomes of a command, and changes nothing.
func (m *Modes) Rule(c lsl.Command) Ruling {
	switch {
	case c.Action == lsl.ChangeMode && c.Mode.Running() && c.Mode != m.Mode:
		return m.ruleOnRun()
	case c.Action == lsl.Configure && m.Mode == lsl.Standby:
		return refusedBy("cfg-in-standby")
	case c.Action == lsl.Configure && m.Mode.Running():
		return refusedBy("cfg-in-run")
	case c.Action == lsl.StartMaintenance && m.Mode.Running():
		return refusedBy("run-bars-maintenance")
	case c.Action == lsl.StartMaintenance && m.Mode == lsl.Standby:
		return Ruling{Accepted: true, Answer: "maintenance-in-standby"}
	case c.Action == lsl.Load && !m.Maintenance:
		return refusedBy("load-guard")
	case c.Action == lsl.Dump && !m.Maintenance && m.maintenanceEnd != "":
		return refusedBy(m.maintenanceEnd)
	case c.Action == lsl.Dump && !m.Maintenance:
		return refusedBy("dump-guard")
	}
	return Ruling{Accepted: true}
}

func (m *Modes) ruleOnRun() Ruling {
	switch {
	case m.Mode == lsl.Standby:
		return refusedBy("run-from-standby")
	case m.Mode.Running():
		return refusedBy("run-switch")
	case slices.ContainsFunc(m.packets[:], func(p packetState) bool { return !p.sinceStandby }):
		return Ruling{Answer: "early-run-refusal"} // The manual says that the unit waits, but not how it answers.
	case m.Maintenance:
		return refusedBy("maintenance-bars-run")
	}
	return Ruling{Accepted: true}
}

// Accept follows a command that the unit has accepted.
func (m *Modes) Accept(c lsl.Command) {
	switch c.Action {
	case lsl.Configure:
		for _, p := range lsl.Parameters() {
			if p.Packet == c.Block {
				p.Set(&m.Config, p.Get(&c.Config))
			}
		}
		m.packets[c.Block-1] = packetState{known: true, sinceStandby: true}
	case lsl.ChangeMode:
		if m.Mode = c.Mode; c.Mode == lsl.Standby {
			m.stepBack("standby-ends-maintenance", "standby-keeps-cfg", "standby-keeps-cfg")
		}
	case lsl.Restart:
		m.stepBack("restart-ends-maintenance", "restart-keeps-cfg", "restart-keeps-asic-cfg")
	case lsl.StartMaintenance, lsl.StopMaintenance:
		m.Maintenance, m.maintenanceEnd = c.Action == lsl.StartMaintenance, ""
	default:
	}
}

// stepBack goes to STDBY, on assumptions about maintenance, about Cfg $01, and about the two packets for the ASIC.
func (m *Modes) stepBack(endsMaintenance, keepsSoftwareCfg, keepsASICCfg string) {
	if m.Mode = lsl.Standby; m.Maintenance {
		m.Maintenance, m.maintenanceEnd = false, endsMaintenance
	}
	for i, keeps := range []string{keepsSoftwareCfg, keepsASICCfg, keepsASICCfg} {
		p := &m.packets[i]
		if p.sinceStandby = false; !slices.Contains(p.restsOn, keeps) {
			p.restsOn = append(slices.Clip(p.restsOn), keeps)
		}
	}
}

// PowerOn follows a power cycle.
func (m *Modes) PowerOn() {
	*m = Modes{}
	for i := range m.packets {
		m.packets[i] = packetState{known: true, restsOn: []string{"power-on-state"}}
	}
}

// ReadBack tells whether a Cfg packet's read-back is known, and on which assumptions.
func (m *Modes) ReadBack(id lsl.BlockID) (known bool, assumptions []string) {
	return m.packets[id-1].known, m.packets[id-1].restsOn
}
