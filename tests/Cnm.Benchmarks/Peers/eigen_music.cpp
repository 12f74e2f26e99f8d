// MUSIC on a half-wavelength line with Eigen, in single precision, as the peer that `compare` builds and times.
//
//   eigen_music FILE SENSORS SNAPSHOTS SOURCES SECONDS
//
// FILE holds scenes of complex floats, each as one sensor's row after another. The program prints JSON: the CPU time of
// a scene in the best round, and every scene's bearings.
#include <Eigen/Eigenvalues>
#include <algorithm>
#include <complex>
#include <cstdlib>
#include <ctime>
#include <fstream>
#include <iostream>
#include <limits>
#include <vector>

namespace
{
using Sample = std::complex<float>;
using Matrix = Eigen::Matrix<Sample, Eigen::Dynamic, Eigen::Dynamic>;

// The paper's scan. On large arrays Cnm scans more points than this.
constexpr int ScanPoints = 520;
constexpr double EdgeDeg = 65;
constexpr double Pi = 3.14159265358979323846;

double bearing_deg(int point)
{
    return EdgeDeg * (2.0 * point / (ScanPoints - 1) - 1);
}

// Keeps all its memory from one scene to the next.
class Music
{
public:
    Music(int sensors, int sources)
        : sources_(sources), beams_(ScanPoints, sensors), covariance_(sensors, sensors), eigen_(sensors),
          overlaps_(ScanPoints, sources), spectrum_(ScanPoints)
    {
        for (int point = 0; point < ScanPoints; ++point)
        {
            const double step = Pi * std::sin(bearing_deg(point) * Pi / 180);
            for (int sensor = 0; sensor < sensors; ++sensor)
                beams_(point, sensor) = Sample(std::polar(1.0, step * sensor));
        }
        maxima_.reserve(ScanPoints);
    }

    // Writes the points of the highest maxima. The signal subspace is the smaller one, so that is what is scanned.
    void locate(const Matrix &scene, int *points)
    {
        covariance_.triangularView<Eigen::Lower>().setZero();
        covariance_.selfadjointView<Eigen::Lower>().rankUpdate(scene);
        eigen_.compute(covariance_);
        overlaps_.noalias() = beams_ * eigen_.eigenvectors().rightCols(sources_);
        spectrum_ = overlaps_.rowwise().squaredNorm();

        maxima_.clear();
        for (int point = 1; point + 1 < ScanPoints; ++point)
        {
            if (spectrum_[point] > spectrum_[point - 1] && spectrum_[point] >= spectrum_[point + 1])
                maxima_.push_back(point);
        }

        const auto is_higher = [this](int left, int right) { return spectrum_[left] > spectrum_[right]; };
        std::partial_sort_copy(maxima_.begin(), maxima_.end(), points, points + sources_, is_higher);
    }

private:
    int sources_;
    Matrix beams_;
    Matrix covariance_;
    Eigen::SelfAdjointEigenSolver<Matrix> eigen_;
    Matrix overlaps_;
    Eigen::VectorXf spectrum_;
    std::vector<int> maxima_;
};

// The scenes are turned to Eigen's own order before any clock starts.
std::vector<Matrix> read_scenes(const char *path, int sensors, int snapshots)
{
    std::ifstream file(path, std::ios::binary);
    std::vector<Matrix> scenes;
    Matrix transposed(snapshots, sensors);
    while (file.read(reinterpret_cast<char *>(transposed.data()), transposed.size() * sizeof(Sample)))
        scenes.emplace_back(transposed.transpose());
    return scenes;
}

double cpu_seconds()
{
    return static_cast<double>(std::clock()) / CLOCKS_PER_SEC;
}
} // namespace

int main(int argc, char **argv)
{
    if (argc != 6)
    {
        std::cerr << "Give FILE SENSORS SNAPSHOTS SOURCES SECONDS.\n";
        return 2;
    }

    const int sensors = std::atoi(argv[2]);
    const int sources = std::atoi(argv[4]);
    const std::vector<Matrix> scenes = read_scenes(argv[1], sensors, std::atoi(argv[3]));
    Music music(sensors, sources);
    std::vector<int> points(scenes.size() * sources);

    double best = std::numeric_limits<double>::max();
    const double end = cpu_seconds() + std::atof(argv[5]);
    do
    {
        const double start = cpu_seconds();
        for (std::size_t i = 0; i < scenes.size(); ++i)
            music.locate(scenes[i], &points[i * sources]);
        best = std::min(best, cpu_seconds() - start);
    } while (cpu_seconds() < end);

    std::cout << "{\"Microseconds\": " << 1e6 * best / scenes.size() << ", \"AnglesDeg\": [";
    for (std::size_t i = 0; i < points.size(); ++i)
        std::cout << (i > 0 ? ", " : "") << bearing_deg(points[i]);
    std::cout << "]}\n";
}
