RESULTS := $(patsubst config/stages/%.wcl,out/%.yaml,$(wildcard config/stages/*.wcl))

.PHONY: all
all: $(RESULTS)

# wcl leaves an unchanged result alone. Without `touch`, Make would find it out of date each time.
out/%.yaml: config/stages/%.wcl | out
	@echo wcl $@
	@wcl eval $< --root config --format yaml -o $@ --depfile $@.d
	@touch $@

out:
	@mkdir out

-include $(RESULTS:=.d)
