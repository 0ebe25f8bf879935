// Command load prints the least time that it takes to load a file into Go's values.
package main

import (
	"fmt"
	"log"
	"os"
	"time"

	"example.com/wcl"
)

func main() {
	least := time.Hour
	for range 7 {
		start := time.Now()
		doc, err := wcl.ParseFile(os.Args[1], nil)
		if err == nil {
			_, err = doc.Values()
		}
		if err != nil {
			log.Fatal(err)
		}
		doc.Close()
		least = min(least, time.Since(start))
	}
	fmt.Println(least.Milliseconds(), "ms")
}
