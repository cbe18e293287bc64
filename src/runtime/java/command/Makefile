# Builds the classes. Then: java -cp classes Simulate --help
JAVAC = javac
JAVACFLAGS = --release 17 -Xlint:all

classes/Simulate.class: $(wildcard *.java)
	$(JAVAC) $(JAVACFLAGS) -d classes $^

clean:
	rm -rf classes

.PHONY: clean
