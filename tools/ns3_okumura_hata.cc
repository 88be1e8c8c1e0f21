// Runs ns-3's Okumura-Hata model, for a medium city, on the cases of a CSV file. This wrote
// reference_data/crosscheck/ns-3.37--okumura_hata.csv, with Debian's libns3-dev 3.37-2:
//
//   g++ -std=c++17 tools/ns3_okumura_hata.cc -lns3-core -lns3-mobility -lns3-propagation -o hata
//   pathloss vectors okumura_hata city_size=medium | grep -v False | ./hata

#include <ns3/constant-position-mobility-model.h>
#include <ns3/double.h>
#include <ns3/enum.h>
#include <ns3/okumura-hata-propagation-loss-model.h>

#include <cmath>
#include <cstdio>
#include <map>
#include <string>

using namespace ns3;

int main()
{
    const std::map<std::string, EnvironmentType> environments = {
        {"urban", UrbanEnvironment}, {"suburban", SubUrbanEnvironment}, {"open", OpenAreasEnvironment}};
    char line[256], environment[32];
    double frequency_mhz, distance_m, tx_height_m, rx_height_m;
    std::puts("frequency_mhz,distance_m,tx_height_m,rx_height_m,environment,city_size,loss_db");
    while (std::fgets(line, sizeof line, stdin))
    {
        if (std::sscanf(line, "%lf,%lf,%lf,%lf,%31[a-z]", &frequency_mhz, &distance_m, &tx_height_m,
                        &rx_height_m, environment) != 5)
            continue; // the header
        auto model = CreateObject<OkumuraHataPropagationLossModel>();
        model->SetAttribute("Frequency", DoubleValue(1e6 * frequency_mhz));
        model->SetAttribute("Environment", EnumValue(environments.at(environment)));
        model->SetAttribute("CitySize", EnumValue(MediumCity));

        // ns-3 takes the straight line between the antennas, so that is made the case's distance.
        const double along_m = std::sqrt(std::pow(distance_m, 2) - std::pow(tx_height_m - rx_height_m, 2));
        auto base = CreateObject<ConstantPositionMobilityModel>();
        auto terminal = CreateObject<ConstantPositionMobilityModel>();
        base->SetPosition(Vector(0, 0, tx_height_m));
        terminal->SetPosition(Vector(along_m, 0, rx_height_m));
        std::printf("%g,%g,%g,%g,%s,medium,%.4f\n", frequency_mhz, distance_m, tx_height_m,
                    rx_height_m, environment, model->GetLoss(base, terminal));
    }
}
