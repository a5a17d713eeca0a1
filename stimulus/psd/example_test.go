package psd_test

import (
	"fmt"
	"log"

	"example.com/egse/stimulus"
	"example.com/egse/stimulus/psd"
)

func Example() {
	unit := psd.NewUnit(1)
	for _, multiSite := range []bool{false, true} {
		event := unit.Trigger(4, 847, multiSite)
		fmt.Println("label", event.ID.Label(), "multiple", event.Science.Multiple())
	}
	_, err := unit.Trigger(4, 60, false).Science.Unpack(26)
	fmt.Println(err)
	// Output:
	// label 1 multiple false
	// label 2 multiple true
	// PSD error 2: the area is below minpulse
}

func ExampleFeed() {
	feed := psd.NewFeed(stimulus.Flight(1), psd.NewUnit(1))
	if _, err := feed.Next(nil); err != nil {
		log.Fatal(err)
	}
	fmt.Println(len(feed.Take(0)) > 0, feed.Take(1) == nil)
	// Output: true true
}

func ExampleScience_Unpack() {
	fit, err := psd.Science(0xC225).Unpack(26)
	fmt.Printf("%d %d %.3f %v\n", fit.TTP1, fit.TTP2, fit.Alpha, err)
	// Output: 17 0 0.263 <nil>
}
