package schema_test

import (
	"encoding/json"
	"fmt"
	"log"

	"github.com/upset/upset/scenarios/schema"
)

func ExampleJSON() {
	var document struct{ Description string }
	if err := json.Unmarshal(schema.JSON(), &document); err != nil {
		log.Fatal(err)
	}
	fmt.Println(document.Description)
	// Output: A scenario or a sweep file of Upset.
}

func ExampleKeys() {
	for _, key := range schema.Keys() {
		if key.Path == "nodes.*.scheduler" {
			fmt.Println(key.Words)
		}
	}
	// Output: [edf rm dm fp static]
}
