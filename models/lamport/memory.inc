-- Requests, responses, and the linearizable memory that a cache is measured against.

N = 2     -- processors
A = 1     -- addresses
D = 2     -- values

Cpu = {1..N}
Address = {0..A-1}
Data = {0..D-1}

datatype Request = Rd.Address | Wr.Address.Data
datatype Reply = Value.Data | Ack
datatype Control = Ready | Busy.Request | Waiting.Address | Done.Reply

channel req : Cpu.Request
channel rsp : Cpu.Reply
channel do : Cpu
channel idle

-- These change nothing. They only show the state, for a refinement mapping to compare.
channel contents : Address.Data
channel control : Cpu.Control
Probes = {| contents, control |}

zeroed = mapFromList(<(a, 0) | a <- seq(Address)>)

Probed =
  let
    State(mem, ctl) =
         ([] p : Cpu @ Step(p, mapLookup(ctl, p), mem, ctl) [] control.p.mapLookup(ctl, p) -> State(mem, ctl))
      [] ([] a : Address @ contents.a.mapLookup(mem, a) -> State(mem, ctl))

    Step(p, Ready, mem, ctl) = req.p?r -> State(mem, mapUpdate(ctl, p, Busy.r))
    Step(p, Busy.Rd.a, mem, ctl) = do.p -> State(mem, mapUpdate(ctl, p, Done.Value.mapLookup(mem, a)))
    Step(p, Busy.Wr.a.v, mem, ctl) = do.p -> State(mapUpdate(mem, a, v), mapUpdate(ctl, p, Done.Ack))
    Step(p, Done.x, mem, ctl) = rsp.p.x -> State(mem, mapUpdate(ctl, p, Ready))
  within State(zeroed, mapFromList(<(p, Ready) | p <- seq(Cpu)>))

Ideal = Probed [| Probes |] STOP
Linearizable = Ideal \ {| do |}

-- In TLA a system may stutter for ever, unless fairness forbids it.
Stuttering(system) = system ||| RUN({idle})
