using Cnm.Networks;
using Cnm.Scoring;

namespace Cnm.Tests;

public class ShippedModelTests
{
    [Fact]
    public void Every_scenario_has_a_small_shipped_model_of_its_own_conditions()
    {
        Assert.Equal(Scenario.Names, CnmModel.ShippedNames);
        foreach (string name in Scenario.Names)
        {
            Scenario scenario = Scenario.Named(name);
            CnmModel model = CnmModel.Load(name);
            Conditions expected = name == "general" ? WithReceiverFaults(scenario.Training) : scenario.Training;
            Assert.Equal(expected, model.Info.Training);
            Assert.Equal(scenario.Joint, model.Info.Joint);
            Assert.InRange(ModelFile.Write(model).Length, 0, 2_000_000);
        }

        static Conditions WithReceiverFaults(Conditions conditions) =>
            conditions with
            {
                GainError = new Interval(0, 0.3),
                NoiseSpreadDb = new Interval(0, 12),
                AngularSpreadDeg = new Interval(0, 5),
                Echoes = new Interval(0, 0.3),
            };
    }

    [Theory]
    [InlineData("near-field-joint", "snr=15 near-field=5:20", DoaMethod.Cnm, 0.1)]
    [InlineData("near-field-joint", "snr=15 near-field=5:20", DoaMethod.CnmMusic, 0.1)]
    [InlineData("ofdm-joint", "snr=15 ofdm=0.2:0.9", DoaMethod.Cnm, 0.03)]
    [InlineData("ofdm-joint", "snr=15 ofdm=0.2:0.9", DoaMethod.CnmMusic, 0.03)]
    public void Joint_models_pair_ranges_and_carriers_with_their_angles(
        string model,
        string settings,
        DoaMethod method,
        double medianError
    )
    {
        SceneScore[] scores = Trials.Score(model, method, Trials.ConditionsOf(settings), 101);

        Assert.InRange(scores.Select(score => score.JointError).Order().ElementAt(50), 0, medianError);
    }

    [Theory]
    [InlineData(0.1, 10)]
    [InlineData(0.1, 25)]
    [InlineData(0.5, 40)]
    public void Ofdm_error_bars_cover_at_a_low_carrier_and_in_little_noise(double carrier, double snrDb)
    {
        Conditions conditions = Scenario.Named("ofdm").At(carrier) with { SnrDb = snrDb };

        Assert.InRange(Trials.Score("ofdm", DoaMethod.Cnm, conditions, 100).Coverage(), 0.85, 0.99);
    }
}
