package schema_test

import (
	"encoding/json"
	"fmt"
	"log"

	"github.com/upset/upset/scenarios/schema"
)

func ExampleJSON() {
	var document struct{ Title string }
	if err := json.Unmarshal(schema.JSON(), &document); err != nil {
		log.Fatal(err)
	}
	fmt.Println(document.Title)
	// Output: Upset scenario
}

func ExampleKeys() {
	for _, key := range schema.Keys() {
		if key.Path == "nodes.*.scheduler" {
			fmt.Println(key.Words)
		}
	}
	// Output: [edf rm dm fp static]
}
