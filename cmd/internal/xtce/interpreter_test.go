package xtce_test

import (
	"encoding/xml"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// node is an element of an XTCE file. Nothing in this file knows of the DFEE.
type node struct {
	XMLName  xml.Name
	Attrs    []xml.Attr `xml:",any,attr"`
	Text     string     `xml:",chardata"`
	Children []*node    `xml:",any"`
}

func (n *node) attr(name string) string {
	for _, a := range n.Attrs {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

// all lists the descendants with this tag, in the file's order.
func (n *node) all(tag string) (found []*node) {
	for _, c := range n.Children {
		if c.XMLName.Local == tag {
			found = append(found, c)
		}
		found = append(found, c.all(tag)...)
	}
	return found
}

func (n *node) first(tag string) *node { return append(n.all(tag), nil)[0] }

func (n *node) named(name string) *node {
	if i := slices.IndexFunc(n.Children, func(c *node) bool { return c.attr("name") == name }); i >= 0 {
		return n.Children[i]
	}
	return nil
}

func integer(text string, base int) int {
	n, err := strconv.ParseInt(text, base, 64)
	if err != nil {
		panic(err)
	}
	return int(n)
}

type database struct {
	*node
	parameters, parameterTypes, containers, argumentTypes, commands *node
}

func parse(document []byte) (database, error) {
	n := new(node)
	err := xml.Unmarshal(document, n)
	return database{n, n.first("ParameterSet"), n.first("ParameterTypeSet"), n.first("ContainerSet"), n.first("ArgumentTypeSet"), n.first("MetaCommandSet")}, err
}

// reading is a packet as one container sees it. Its values are raw: numbers in decimal, and binaries in hex.
type reading struct {
	packet []byte
	at     int
	values map[string]string
}

func (r *reading) take(bits int) (value int) {
	for range bits {
		if value <<= 1; r.at < 8*len(r.packet) {
			value |= int(r.packet[r.at/8] >> (7 - r.at%8) & 1)
		}
		r.at++
	}
	return value
}

func (r *reading) read(name string, dataType *node) {
	if e := dataType.first("IntegerDataEncoding"); e != nil {
		r.values[name] = strconv.Itoa(r.take(integer(e.attr("sizeInBits"), 10)))
		return
	}
	var hex strings.Builder
	for range integer(dataType.first("SizeInBits").first("FixedValue").Text, 10) / 8 {
		fmt.Fprintf(&hex, "%02x", r.take(8))
	}
	r.values[name] = hex.String()
}

// fits reads a container's or a command's entries, and tells whether its restrictions and fixed values hold.
func (d database) fits(container *node, r *reading) bool {
	if base := container.first("BaseContainer"); base != nil {
		if !d.fits(d.containers.named(base.attr("containerRef")), r) ||
			slices.ContainsFunc(base.all("Comparison"), func(c *node) bool { return r.values[c.attr("parameterRef")] != c.attr("value") }) {
			return false
		}
	}
	for _, entry := range container.first("EntryList").Children {
		if location := entry.first("LocationInContainerInBits"); location != nil {
			if location.attr("referenceLocation") == "containerStart" {
				r.at = 0
			}
			r.at += integer(location.first("FixedValue").Text, 10)
		}
		if name := entry.attr("parameterRef"); name != "" {
			r.read(name, d.parameterTypes.named(d.parameters.named(name).attr("parameterTypeRef")))
		} else if name := entry.attr("argumentRef"); name != "" {
			r.read(name, d.argumentTypes.named(container.first("ArgumentList").named(name).attr("argumentTypeRef")))
		} else if r.take(integer(entry.attr("sizeInBits"), 10)) != integer(entry.attr("binaryValue"), 16) {
			return false
		}
	}
	return true
}

// decode gives the values by each container or command that accounts for the whole packet.
func (d database) decode(packet []byte) map[string]map[string]string {
	matches := map[string]map[string]string{}
	for _, c := range slices.Concat(d.containers.Children, d.commands.Children) {
		r := &reading{packet: packet, values: map[string]string{}}
		if c.attr("abstract") != "true" && d.fits(c, r) && r.at == 8*len(packet) {
			matches[c.attr("name")] = r.values
		}
	}
	return matches
}
