package procedures

import (
	"context"
	"errors"

	"example.com/egse/egse/iasw"
)

// Software is the flight software, in charge of the unit until the spec ends.
type Software struct {
	dfee     *DFEE
	software *iasw.Software
}

// Software starts the flight software. Do not call [DFEE.Acquire] after it.
func (d *DFEE) Software(o iasw.Options) Software {
	d.startFrames()
	d.session.Assume("run-start") // The software goes by the profile's, as in flight.
	software, err := iasw.New(d.dpe, o)
	d.must(err)
	return Software{d, software}
}

// Do works with the software, and returns any [*iasw.Rejection]. Another error ends the spec.
func (s Software) Do(work func(context.Context, *iasw.Software) error) error {
	err := work(s.dfee.ctx, s.software)
	if _, rejected := errors.AsType[*iasw.Rejection](err); !rejected {
		s.dfee.must(err)
	}
	return err
}

// Execute carries out telecommands until one is rejected, and returns that rejection.
func (s Software) Execute(telecommands ...iasw.Telecommand) error {
	for _, tc := range telecommands {
		if record, ok := tc.(iasw.RecordConf); ok {
			s.dfee.session.Used(record.Config)
		}
		execute := func(ctx context.Context, software *iasw.Software) error { return software.Execute(ctx, tc) }
		if err := s.Do(execute); err != nil {
			return err
		}
	}
	return nil
}

// Provoking runs steps whose failed exchanges are meant, and so are not held against the unit.
func (d *DFEE) Provoking(steps func()) {
	blame := d.dpe.OnLinkError
	defer func() { d.dpe.OnLinkError = blame }()
	d.dpe.OnLinkError = nil
	steps()
}
