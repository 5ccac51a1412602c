#include <crosspoint/rtl_models/tlm_switch.hpp>
#include <crosspoint/tb/recipe.hpp>
#include <crosspoint/traffic/random_stream.hpp>

#include <gmock/gmock.h>
#include <tlm_utils/peq_with_cb_and_phase.h>
#include <tlm_utils/simple_initiator_socket.h>
#include <tlm_utils/simple_target_socket.h>

#include <deque>
#include <map>

#include "rtl_models/modules/kernel_session.hpp"
#include "tests/tb/support.hpp"

namespace crosspoint::tb {
namespace {

using sc_core::sc_time;
using payload = tlm::tlm_generic_payload;
constexpr std::uint64_t region_bytes = 0x1000;

sc_time nanoseconds(double count) {
    return {count, sc_core::SC_NS};
}

// Writes its number and the address that it saw into the data. It takes each path through the base
// protocol at random, and fails the test if a request comes before it has accepted the last.
class fickle_target : public sc_core::sc_module {
public:
    tlm_utils::simple_target_socket<fickle_target> socket{"socket"};
    unsigned served = 0;

    fickle_target(const sc_core::sc_module_name& name, unsigned number)
        : sc_module(name), number_(number), random_(1, "target", number) {
        socket.register_b_transport(this, &fickle_target::blocking);
        socket.register_nb_transport_fw(this, &fickle_target::hear);
        socket.register_transport_dbg(this, &fickle_target::debug);
    }

private:
    unsigned debug(payload& asked) {
        asked.get_data_ptr()[0] = static_cast<unsigned char>(number_);
        asked.get_data_ptr()[1] = static_cast<unsigned char>(asked.get_address() / 16);
        asked.set_response_status(tlm::TLM_OK_RESPONSE);
        ++served;
        return 2;
    }
    void blocking(payload& asked, sc_time& delay) {
        debug(asked);
        asked.set_dmi_allowed(true);
        delay += nanoseconds(7);
    }

    tlm::tlm_sync_enum hear(payload& asked, tlm::tlm_phase& phase, sc_time& delay) {
        if (phase == tlm::END_RESP) {
            EXPECT_TRUE(std::exchange(is_responding_, false));
            return tlm::TLM_COMPLETED;
        }
        EXPECT_GE(sc_core::sc_time_stamp(), free_at_);
        debug(asked);
        delay = nanoseconds(random_.below(40));
        free_at_ = sc_core::sc_time_stamp() + delay;
        switch (random_.below(5)) {
            case 0:
                return tlm::TLM_COMPLETED;
            case 1:
                if (pending_ > 0) return tlm::TLM_COMPLETED;
                EXPECT_FALSE(std::exchange(is_responding_, true));
                phase = tlm::BEGIN_RESP;
                return tlm::TLM_UPDATED;
            case 2:
                phase = tlm::END_REQ;
                respond_after(asked, delay + nanoseconds(25));
                return tlm::TLM_UPDATED;
            case 3:
                later_.notify(asked, tlm::END_REQ, delay);
                respond_after(asked, delay + nanoseconds(25));
                return tlm::TLM_ACCEPTED;
            default:
                respond_after(asked, delay);
                return tlm::TLM_ACCEPTED;
        }
    }
    void respond_after(payload& asked, const sc_time& delay) {
        ++pending_;
        later_.notify(asked, tlm::BEGIN_RESP, delay);
    }
    void tell(payload& asked, const tlm::tlm_phase& due) {
        tlm::tlm_phase phase = due;
        sc_time delay;
        pending_ -= due == tlm::BEGIN_RESP ? 1 : 0;
        EXPECT_EQ(socket->nb_transport_bw(asked, phase, delay),
                  due == tlm::BEGIN_RESP ? tlm::TLM_COMPLETED : tlm::TLM_ACCEPTED);
    }

    unsigned number_;
    traffic::random_stream random_;
    tlm_utils::peq_with_cb_and_phase<fickle_target> later_{this, &fickle_target::tell};
    sc_time free_at_;
    unsigned pending_ = 0;
    bool is_responding_ = false;
};

// Sends a list of requests as quickly as the protocol allows, and ends responses in each legal way.
class eager_initiator : public sc_core::sc_module, private tlm::tlm_mm_interface {
public:
    struct request : payload {
        std::uint64_t address = 0;
        std::vector<unsigned char> bytes;
        sc_time answered;
        unsigned answers = 0;
    };

    tlm_utils::simple_initiator_socket<eager_initiator> socket{"socket"};
    std::deque<request> requests;
    bool blocks = false;
    unsigned freed = 0;
    sc_core::sc_process_handle caller;

    explicit eager_initiator(const sc_core::sc_module_name& name) : sc_module(name) {
        socket.register_nb_transport_bw(this, &eager_initiator::hear);
        SC_HAS_PROCESS(eager_initiator);
        SC_METHOD(begin_next);
        SC_THREAD(call_each);
    }

    request& add(std::uint64_t address, unsigned length) {
        request& added = requests.emplace_back();
        added.address = address;
        added.bytes.resize(length);
        added.set_address(address);
        added.set_data_ptr(added.bytes.data());
        added.set_data_length(length);
        added.set_streaming_width(length);
        return added;
    }

private:
    void free(payload* /*done*/) override { ++freed; }

    void call_each() {
        if (!blocks) return;
        caller = sc_core::sc_get_current_process_handle();
        for (request& each : requests) {
            sc_time delay;
            socket->b_transport(each, delay);
            each.answered = sc_core::sc_time_stamp() + delay;
            ++each.answers;
        }
    }

    void begin_next() {
        if (blocks || begun_ == requests.size()) return;
        open_ = &requests[begun_++];
        open_->set_mm(this);
        open_->acquire();
        tlm::tlm_phase phase = tlm::BEGIN_REQ;
        sc_time delay = nanoseconds(1);
        EXPECT_EQ(socket->nb_transport_fw(*open_, phase, delay), tlm::TLM_ACCEPTED);
        next_trigger(accepted_);
    }

    tlm::tlm_sync_enum hear(payload& asked, tlm::tlm_phase& phase, sc_time& delay) {
        if (&asked == open_) {
            open_ = nullptr;
            accepted_.notify(delay);
        } else {
            EXPECT_EQ(phase, tlm::BEGIN_RESP);
        }
        if (phase == tlm::END_REQ) return tlm::TLM_ACCEPTED;
        EXPECT_GE(sc_core::sc_time_stamp(), free_at_);
        auto& known = static_cast<request&>(asked);
        known.answered = sc_core::sc_time_stamp();
        ++known.answers;
        delay = nanoseconds(random_.below(15));
        free_at_ = known.answered + delay;
        const unsigned way = random_.below(3);
        if (way == 0) {
            later_.notify(asked, tlm::END_RESP, delay);
            return tlm::TLM_ACCEPTED;
        }
        asked.release();
        phase = tlm::END_RESP;
        return way == 1 ? tlm::TLM_UPDATED : tlm::TLM_COMPLETED;
    }
    void end_response(payload& asked, const tlm::tlm_phase& due) {
        tlm::tlm_phase phase = due;
        sc_time delay;
        socket->nb_transport_fw(asked, phase, delay);
        asked.release();
    }

    traffic::random_stream random_{1, name(), 0};
    tlm_utils::peq_with_cb_and_phase<eager_initiator> later_{this, &eager_initiator::end_response};
    sc_core::sc_event accepted_;
    payload* open_ = nullptr;
    std::size_t begun_ = 0;
    sc_time free_at_;
};

// Kills threads at a given time, which unwinds them as a platform's reset does.
class thread_killer : public sc_core::sc_module {
public:
    std::vector<eager_initiator*> victims;

    thread_killer(const sc_core::sc_module_name& name, const sc_time& when)
        : sc_module(name), when_(when) {
        SC_HAS_PROCESS(thread_killer);
        SC_THREAD(run);
    }

private:
    void run() {
        wait(when_);
        for (eager_initiator* each : victims) each->caller.kill();
    }

    sc_time when_;
};

struct tlm_platform {
    rtl::kernel_session kernel;
    sc_core::sc_clock clock{"clock", nanoseconds(10)};
    sc_core::sc_signal<bool> reset;
    rtl::tlm_switch<> tested;
    sc_core::sc_vector<eager_initiator> initiators{"initiator"};
    sc_core::sc_vector<fickle_target> targets{"target"};

    explicit tlm_platform(const std::string& words)
        : tested("tested", recipe_of(scenario_of(words + " load=0.5").written())) {
        tested.bind_clock(clock, reset);
        initiators.init(tested.in.size());
        targets.init(tested.out.size(), [](const char* name, std::size_t number) {
            return new fickle_target(name, static_cast<unsigned>(number));
        });
        for (unsigned port = 0; port < initiators.size(); ++port) {
            initiators[port].socket.bind(tested.in[port]);
        }
        for (unsigned port = 0; port < targets.size(); ++port) {
            tested.out[port].bind(targets[port].socket);
            tested.map({port * region_bytes, region_bytes, port});
        }
    }

    // Every third initiator blocks.
    void add_random_requests() {
        traffic::random_stream random(1, "requests", 0);
        const auto regions = static_cast<unsigned>(targets.size());
        for (unsigned port = 0; port < initiators.size(); ++port) {
            initiators[port].blocks = port % 3 == 2;
            for (int count = 0; count < 60; ++count) {
                const std::uint64_t address = random.below(regions) * region_bytes;
                initiators[port].add(address + random.below(200) * 16, 2 + random.below(14));
            }
        }
    }

    // Checks that each request was answered once, rightly or as lost, and counts the lost.
    unsigned count_lost() {
        unsigned lost = 0;
        unsigned unserved = 0;
        for (const eager_initiator& initiator : initiators) {
            EXPECT_EQ(initiator.freed, initiator.blocks ? 0 : initiator.requests.size());
            for (const auto& each : initiator.requests) {
                EXPECT_EQ(each.answers, 1U);
                EXPECT_FALSE(each.is_dmi_allowed());
                if (each.get_response_status() == tlm::TLM_GENERIC_ERROR_RESPONSE) {
                    ++lost;
                    continue;
                }
                ++unserved;
                EXPECT_TRUE(each.is_response_ok());
                EXPECT_EQ(each.bytes[0] * region_bytes + each.bytes[1] * 16, each.address);
            }
        }
        for (const fickle_target& target : targets) unserved -= target.served;
        EXPECT_EQ(unserved, 0U);
        return lost;
    }
};

TEST(TlmSockets, EveryPathOfTheBaseProtocolGetsItsAnswer) {
    for (const char* words :
         {"ports=1", "ports=5 outputs=3 buffer=2 flow-control=backpressure",
          "fabric=load-balanced ports=4", "fabric=mctg ports=6 outputs=2 channels=2"}) {
        SCOPED_TRACE(words);
        tlm_platform bench(words);
        bench.add_random_requests();
        rtl::kernel_session::run(nanoseconds(50'000));
        EXPECT_EQ(bench.count_lost(), 0U);
    }
}

TEST(TlmSockets, ADropOrAResetAnswersWithAnError) {
    for (const bool resets : {false, true}) {
        tlm_platform bench(resets ? "ports=4" : "ports=4 buffer=1");
        bench.add_random_requests();
        rtl::kernel_session::run(nanoseconds(505));
        bench.reset = resets;
        rtl::kernel_session::run(nanoseconds(30));
        bench.reset = false;
        rtl::kernel_session::run(nanoseconds(50'000));
        EXPECT_GT(bench.count_lost(), 0U);
    }
}

TEST(TlmSockets, ACallerThatIsUnwoundLeavesItsOutputFree) {
    // At these times the calls are in their lines, crossing, waiting at the output, or being
    // served.
    for (int when = 1; when < 90; when += 4) {
        for (const bool resets : {false, true}) {
            SCOPED_TRACE(when);
            tlm_platform bench("ports=4 outputs=1 fabric=mctg channels=4");
            thread_killer killer("killer", nanoseconds(when));
            for (eager_initiator& each : bench.initiators) {
                each.blocks = true;
                for (int count = 0; count < 6; ++count) each.add(0, 8);
                killer.victims.push_back(&each);
            }
            killer.victims.pop_back();
            rtl::kernel_session::run(nanoseconds(when + 0.5));
            for (eager_initiator* each : killer.victims) {
                for (auto& asked : each->requests)
                    asked.set_response_status(tlm::TLM_INCOMPLETE_RESPONSE);
            }
            bench.reset = resets;
            rtl::kernel_session::run(nanoseconds(10));
            bench.reset = false;
            rtl::kernel_session::run(nanoseconds(500));

            ASSERT_TRUE(bench.initiators[3].requests.back().is_response_ok());
            for (const eager_initiator* each : killer.victims) {
                for (const auto& asked : each->requests)
                    EXPECT_EQ(asked.get_response_status(), tlm::TLM_INCOMPLETE_RESPONSE);
            }
        }
    }
}

TEST(TlmSockets, ATransactionTakesACycleForEachCell) {
    tlm_platform bench("ports=1");
    bench.initiators[0].blocks = true;
    bench.initiators[0].add(0, 4);
    bench.initiators[0].add(0, 17);
    rtl::kernel_session::run(nanoseconds(200));
    const auto& requests = bench.initiators[0].requests;
    EXPECT_EQ(requests[1].answered - requests[0].answered, nanoseconds(50));
}

TEST(TlmSockets, AddressesAreDecodedAndChecked) {
    tlm_platform bench("ports=2");
    EXPECT_THROW(bench.tested.map({2 * region_bytes - 1, 8, 0}), std::invalid_argument);
    EXPECT_THROW(bench.tested.map({0x9000, 8, 2}), std::invalid_argument);
    EXPECT_THROW(bench.tested.map({~0ULL, 2, 0}), std::invalid_argument);
    bench.initiators[0].blocks = true;
    for (eager_initiator& each : bench.initiators) {
        each.add(2 * region_bytes, 4);
        each.add(region_bytes - 2, 4);
    }
    rtl::kernel_session::run(nanoseconds(100));
    for (const eager_initiator& each : bench.initiators) {
        for (const auto& asked : each.requests) {
            EXPECT_EQ(asked.get_response_status(), tlm::TLM_ADDRESS_ERROR_RESPONSE);
        }
    }
    auto& peek = bench.initiators[0].add(region_bytes + 32, 2);
    EXPECT_EQ(bench.initiators[0].socket->transport_dbg(peek), 2U);
    EXPECT_THAT(peek.bytes, testing::ElementsAre(1, 2));
    tlm::tlm_dmi region;
    EXPECT_FALSE(bench.initiators[0].socket->get_direct_mem_ptr(peek, region));
}

}  // namespace
}  // namespace crosspoint::tb
