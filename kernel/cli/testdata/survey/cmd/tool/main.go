// Tool is a command, which nothing can import.
package main

func main() {}
