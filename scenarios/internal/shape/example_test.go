package shape_test

import (
	"encoding/json"
	"fmt"

	"github.com/upset/upset/scenarios/internal/shape"
)

func ExampleDocument() {
	scale := shape.Named("scale", shape.Words("linear", "log"))
	text, err := json.Marshal(shape.Document(shape.Table(scale)))
	fmt.Println(string(text), err)
	// Output: {"type":"object","patternProperties":{".*":{"$ref":"#/definitions/scale"}},"definitions":{"scale":{"enum":["linear","log"]}}} <nil>
}
