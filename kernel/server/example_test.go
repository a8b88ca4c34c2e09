package server_test

import (
	"fmt"
	"log"
	"net/http"
	"net/http/httptest"

	"github.com/walkbook/walkbook/kernel/server"
)

// Mount the notebook below /notebook/ in a site of your own, and start a kernel through Jupyter's API.
// A person would open /notebook/?token= and the token.
func Example() {
	notebook, err := server.New(server.Options{Dir: ".", BaseURL: "/notebook/"})
	if err != nil {
		log.Fatal(err)
	}
	defer func() { _ = notebook.Close() }()

	mux := http.NewServeMux()
	mux.Handle("/notebook/", notebook)
	site := httptest.NewServer(mux)
	defer site.Close()

	for _, token := range []string{"a-guess", notebook.Token()} {
		response, err := http.Post(site.URL+"/notebook/api/kernels?token="+token, "application/json", nil)
		if err != nil {
			log.Fatal(err)
		}
		_ = response.Body.Close()
		fmt.Println(response.Status)
	}
	// Output:
	// 403 Forbidden
	// 201 Created
}
