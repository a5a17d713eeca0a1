package procedures

import (
	"example.com/egse/egse"
	"example.com/egse/internal/campaign"
)

// shared is a result that the first spec to need it measures, and that is kept for the rest of the session.
type shared[T any] struct {
	session *campaign.Session
	result  T
}

func (s *shared[T]) get(d *DFEE, step string, measure func(*DFEE) T) T {
	if s.session != d.session {
		d.session.Share(step, func(dpe *egse.DPE) {
			on := d
			if dpe != d.dpe {
				on = &DFEE{ctx: d.ctx, session: d.session, dpe: dpe}
			}
			s.result = measure(on)
			s.session = d.session
		})
	}
	return s.result
}
