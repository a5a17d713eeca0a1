package recording

import (
	"errors"
	"fmt"
	"io"

	"example.com/egse/hw"
	"example.com/egse/internal/box/boxproto"
)

// Walk visits a recording's LSL commands and the box's reports, in order. An error from report ends it.
func Walk(file io.Reader, exchange func(hw.Exchange), report func(hw.Report) error) error {
	r := newReader(file)
	var buffer []byte
	for {
		e, err := r.next()
		var decoded hw.Report
		switch {
		case errors.Is(err, io.EOF) && r.packets > 0:
			return nil
		case errors.Is(err, io.EOF):
			return errors.New("it holds no traffic")
		case err != nil, e.kind == pulsesType, e.kind == seededType, e.kind == errorType, e.kind == refusedType:
		case e.fromHost():
			request, _ := boxproto.Decode(e.kind, e.payload).(boxproto.Request)
			if x, ok := request.Request.(hw.Exchange); ok {
				exchange(x)
			}
		default:
			if decoded, err = decodeReport(e, &buffer); err == nil {
				if err := report(decoded); err != nil {
					return err
				}
			}
		}
		if err != nil {
			return fmt.Errorf("after packet %d: %w", r.packets, err)
		}
	}
}
