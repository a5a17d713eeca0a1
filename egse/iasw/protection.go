package iasw

// protect treats the beginning of an on-board event.
func (e *execution) protect(what event) {
	e.tell(OnBoardEvent, 0, eventBegins, uint16(what))
	if e.status.Maintenance {
		e.maintenance(false)
	}
	from := e.status.Mode
	if e.status.State == Commanded {
		e.commanded = from
	}
	to, fallBack, state := from, Standby2, Protected
	switch {
	case what == switchOff:
		to, state = Standby1, Off
	case what == eclipse:
		to, fallBack = Standby1, Standby1
	case what == flare && (from == Conf || from.science()):
		to = e.parameters.RadiationMode
	case what == esam && from.science():
		to = Conf
	}
	e.setState(state)
	if to != from && !e.enter(to, fallBack) {
		e.parameters.Reconfigure = false
	}
}

// release treats the end of a flare or of ESAM.
func (e *execution) release(what event) {
	e.tell(OnBoardEvent, 0, eventEnds, uint16(what))
	if e.status.Mission == (Mission{}) && e.status.State == Protected {
		e.reconfigure(what)
	}
}

func (e *execution) leaveEclipse() bool {
	e.tell(OnBoardEvent, 0, eventEnds, uint16(eclipse))
	e.status.Eclipse = false
	switch {
	case e.commanded == Standby1:
		e.setState(Commanded)
	case e.status.Mission == (Mission{}):
		return e.reconfigure(eclipse)
	case !e.autotest():
		e.parameters.Reconfigure = false
		return false
	}
	return true
}

// The steps of a reconfiguration, with the values that its error message gives them.
const (
	autotestStep = 4 * (iota + 1)
	confModeStep
	confLoadStep
	patchLoadStep
	confStatusStep
	startStep
)

// reconfigure goes back to the commanded mode, and stops at the first step that fails.
func (e *execution) reconfigure(after event) bool {
	e.setState(Automatic)
	defer e.setState(Commanded)
	if !e.parameters.Reconfigure {
		return true
	}
	fallBack, mode := Standby2, &e.status.Mode
	if after == eclipse {
		fallBack = Standby1
	}
	starts := e.commanded.science()
	reloads := starts || e.commanded == Conf && after == flare
	for _, step := range []struct {
		number uint8
		due    func() bool
		run    func() bool
	}{
		{autotestStep, func() bool { return *mode == Standby1 && e.commanded != Standby1 }, e.autotest},
		{confModeStep, func() bool { return *mode == Standby2 && (starts || e.commanded == Conf) }, func() bool { return e.enter(Conf, fallBack) }},
		{patchLoadStep, func() bool { return reloads }, e.sendPatches},
		{confLoadStep, func() bool { return reloads }, e.sendConf},
		{confStatusStep, func() bool { return starts }, e.checkConf},
		{startStep, func() bool { return starts }, func() bool { return e.enter(e.commanded, fallBack) }},
	} {
		if step.due() && !step.run() {
			e.tell(ReconfigurationError, step.number, 0, 0)
			return false
		}
	}
	return true
}
