#include "dcop-capture.h"

#include "ns3/simulator.h"
#include "ns3/trace-helper.h"
#include "ns3/wifi-phy.h"

#include <cerrno>
#include <cstring>

namespace ns3 {

namespace {

// The radiotap header says how a frame was sent. ns-3's own writer for it differs in every version.
std::vector<uint8_t> MakeRadiotap(uint16_t megahertz, const WifiMode &mode) {
    constexpr uint8_t HAS_FLAGS = 1 << 1, HAS_RATE = 1 << 2, HAS_CHANNEL = 1 << 3;
    constexpr uint8_t HAS_MCS = 1 << 3; // in the third byte
    constexpr uint8_t CCK_2_GHZ = 0xa0, OFDM_2_GHZ = 0xc0, ALL_OF_MCS_KNOWN = 0x7f;
    WifiModulationClass modulation = mode.GetModulationClass();
    bool ht = modulation == WIFI_MOD_CLASS_HT;
    bool dsss = modulation == WIFI_MOD_CLASS_DSSS || modulation == WIFI_MOD_CLASS_HR_DSSS;

    std::vector<uint8_t> bytes(14);
    bytes[4] = HAS_FLAGS | HAS_CHANNEL | (ht ? 0 : HAS_RATE);
    bytes[9] = ht ? 0 : static_cast<uint8_t>(mode.GetDataRate(20) / 500000);
    bytes[10] = static_cast<uint8_t>(megahertz);
    bytes[11] = static_cast<uint8_t>(megahertz >> 8);
    bytes[12] = dsss ? CCK_2_GHZ : OFDM_2_GHZ;
    if (ht) {
        bytes[6] = HAS_MCS;
        bytes.resize(17);
        bytes[14] = ALL_OF_MCS_KNOWN;
        bytes[16] = mode.GetMcsValue();
    }
    bytes[2] = static_cast<uint8_t>(bytes.size());
    return bytes;
}

// ns-3 does not compute a frame's check sequence, so that is left out.
void WriteFrame(PcapFileWrapper &file, const Packet &frame, uint16_t megahertz,
                const WifiMode &mode) {
    constexpr uint32_t CHECK_SEQUENCE_BYTES = 4;
    std::vector<uint8_t> bytes = MakeRadiotap(megahertz, mode);
    size_t start = bytes.size();
    uint32_t size = frame.GetSize() - CHECK_SEQUENCE_BYTES;
    bytes.resize(start + size);
    frame.CopyData(&bytes[start], size);
    file.Write(Simulator::Now(), bytes.data(), static_cast<uint32_t>(bytes.size()));
}

} // namespace

bool DcopCapture::Open(const DcopWifi &wifi, const char *path, dcop_error *error) {
    m_path = path;
    m_file = CreateObject<PcapFileWrapper>();
    m_file->Open(path, std::ios::out);
    if (m_file->Fail()) {
        return dcop_fail(error, DCOP_SYSTEM_FAULT, "cannot write %s: %s", path, strerror(errno));
    }
    m_file->Init(PcapHelper::DLT_IEEE802_11_RADIO);

    Callback<void, Ptr<const Packet>, uint16_t, WifiTxVector, MpduInfo, uint16_t> sent(
        [file = m_file](const Ptr<const Packet> &frame, uint16_t megahertz, const WifiTxVector &how,
                        MpduInfo,
                        uint16_t) { WriteFrame(*file, *frame, megahertz, how.GetMode()); });
    for (int node = 0; node < wifi.GetCount(); node++) {
        wifi.GetDevice(node)->GetPhy()->TraceConnectWithoutContext("MonitorSnifferTx", sent);
    }
    return true;
}

bool DcopCapture::Close(dcop_error *error) {
    if (!m_file) {
        return true;
    }
    m_file->Close();
    return !m_file->Fail() ||
           dcop_fail(error, DCOP_SYSTEM_FAULT, "cannot write all of %s", m_path.c_str());
}

} // namespace ns3
