package apitest

import (
	"encoding/json"
	"fmt"
	"mime"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/labstack/echo/v4"
)

// document is read from the folder of any adapter, which is where its tests run.
var document = sync.OnceValues(func() (*openapi3.T, error) {
	return openapi3.NewLoader().LoadFromFile("../openapi/openapi.yaml")
})

const routeHeader = "X-Test-Route"

// nameRoute tells the client which route answered.
func nameRoute(next echo.HandlerFunc) echo.HandlerFunc {
	return func(c echo.Context) error {
		c.Response().Header().Set(routeHeader, DocumentPath(c.Path()))
		return next(c)
	}
}

var parameter = regexp.MustCompile(`:(\w+)`)

// DocumentPath writes the path of an Echo route as OpenAPI does.
func DocumentPath(path string) string { return parameter.ReplaceAllString(path, "{$1}") }

// Operation returns the document's ID for the operation that gave the reply, if there is one.
func (r Reply) Operation() string {
	method, _, _ := strings.Cut(r.route, " ")
	if _, operation, _ := lookUp(method, r); operation != nil {
		return operation.OperationID
	}
	return ""
}

func lookUp(method string, reply Reply) (*openapi3.PathItem, *openapi3.Operation, error) {
	doc, err := document()
	if err != nil {
		return nil, nil, err
	}
	if path := doc.Paths.Value(reply.Header.Get(routeHeader)); path != nil {
		return path, path.GetOperation(method), nil
	}
	return nil, nil, nil
}

func conform(request *http.Request, sent string, reply Reply) error {
	path, operation, err := lookUp(request.Method, reply)
	if operation == nil {
		return err // That the document has every route is a test of its own.
	}
	response := operation.Responses.Status(reply.Status)
	if response == nil {
		response = operation.Responses.Default()
	}
	mediaType, _, _ := mime.ParseMediaType(reply.Header.Get("Content-Type"))
	if content := response.Value.Content; len(content) > 0 && content.Get(mediaType) == nil {
		return fmt.Errorf("the reply is of type %q", mediaType)
	} else if err := conformJSON(content[mediaType], mediaType, reply.Body); err != nil || reply.Status >= http.StatusBadRequest {
		return err
	}

	parameters := slices.Concat(path.Parameters, operation.Parameters)
	for name := range request.URL.Query() {
		if name, _, _ = strings.Cut(name, "."); parameters.GetByInAndName("query", name) == nil {
			return fmt.Errorf("there is no parameter %s", name)
		}
	}
	if operation.RequestBody == nil || sent == "" {
		return nil
	}
	return conformJSON(operation.RequestBody.Value.Content[echo.MIMEApplicationJSON], echo.MIMEApplicationJSON, sent)
}

func conformJSON(content *openapi3.MediaType, mediaType, text string) error {
	if content == nil || mediaType != echo.MIMEApplicationJSON {
		return nil
	}
	var value any
	if err := json.Unmarshal([]byte(text), &value); err != nil {
		return err
	}
	return content.Schema.Value.VisitJSON(value)
}
