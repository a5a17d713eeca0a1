// Package xtce writes the LSL's packets as an XTCE 1.2 database, for a ground system to load.
// Names, places and ranges all come from package lsl.
package xtce

import (
	"encoding/xml"
	"fmt"

	"example.com/egse/lsl"
)

const namespace = "http://www.omg.org/spec/XTCE/20180204"

// Document is the database of a unit that speaks the profile.
func Document(p *lsl.Profile) ([]byte, error) {
	commands, err := commandMetaData(p)
	if err != nil {
		return nil, err
	}
	standing := "assumed"
	if p.Checksum.Confirmed {
		standing = "confirmed"
	}
	about := fmt.Sprintf("Written by egse lsl xtce. Bytes count from 1, and bit 0 is the most significant. The command checksum (%s) is %s.",
		p.Checksum.Command, standing)
	system := tag("SpaceSystem", text("LongDescription", about), telemetryMetaData(p), commands).
		set("xmlns", namespace).named("DFEE", "The Low Speed Link of the DFEE of SPI on INTEGRAL")
	body, err := xml.MarshalIndent(system, "", "  ")
	return fmt.Appendf(nil, "%s%s\n", xml.Header, body), err
}
