package xtce

import (
	"encoding/xml"
	"fmt"
)

// element is an XML element. The schema fixes the order of children, so add them in that order.
type element struct {
	XMLName  xml.Name
	Attrs    []xml.Attr `xml:",any,attr"`
	Text     string     `xml:",chardata"`
	Children []*element `xml:",any"`
}

// tag makes an element. It leaves out the children that are nil.
func tag(name string, children ...*element) *element {
	return (&element{XMLName: xml.Name{Local: name}}).add(children...)
}

func text(name string, value any) *element {
	return &element{XMLName: xml.Name{Local: name}, Text: fmt.Sprint(value)}
}

func (e *element) add(children ...*element) *element {
	for _, child := range children {
		if child != nil {
			e.Children = append(e.Children, child)
		}
	}
	return e
}

// set adds an attribute, unless its value is empty.
func (e *element) set(name string, value any) *element {
	if s := fmt.Sprint(value); s != "" {
		e.Attrs = append(e.Attrs, xml.Attr{Name: xml.Name{Local: name}, Value: s})
	}
	return e
}

func (e *element) named(name, description string) *element {
	return e.set("name", name).set("shortDescription", description)
}
